import type {
  FunctionSignature,
  Implementation,
  ModuleOptions,
} from '../../frontend/typescript/functions/signature.ts';
import { sourceOf } from '../../frontend/typescript/sources.ts';
import { expected, invalidArgument, SinterError } from '../../ir/errors.ts';
import type { FormatDescription } from '../../ir/formats/description.ts';
import type { ExplainFormat } from '../../ir/statement.ts';
import type { Result } from '../api/results/result.ts';
import type { Value } from '../api/results/values.ts';
import { type ChainRunner, TypedQuery } from '../api/typescript/typed-query.ts';
import type { Database as LocalDatabase, MemoryUsage, PreparedStatement } from '../database.ts';
import type { InsertData } from '../external/insert-data.ts';
import { blobOf, type FileContents } from '../external/registered.ts';
import {
  checkOptions,
  type ExplainOptions,
  OPEN_RULES,
  type OpenOptions,
  type QueryOptions,
  SIGNATURE_RULES,
} from '../options.ts';
import type { ParameterValues } from '../statement/parameter-values.ts';
import { locateAssets } from './assets.ts';
import { iterate, resultOf, withOptions } from './calls.ts';
import { packChain } from './chains.ts';
import { Connection, uncopiable } from './connection.ts';
import { sendable } from './sendable.ts';

/** Frees the worker's half of a prepared statement once the page has dropped its own. */
const dropped = new FinalizationRegistry<() => void>((release) => release());

/** The page's stand-in for a Database that lives in a worker of its own. The methods are described there. */
export class Database implements Pick<LocalDatabase, keyof LocalDatabase> {
  readonly #connection: Connection;
  readonly #onNotice: OpenOptions['onNotice'];
  readonly #chains: ChainRunner = {
    query: (chain, options) =>
      withOptions(this.#connection, options, (sent) =>
        this.#connection.call('queryChain', packChain(chain), sent),
      ).then(resultOf),
    stream: (chain, options) =>
      iterate(this.#connection, options, (sent) => this.#connection.call('streamChain', packChain(chain), sent)),
    explain: (chain, options) => this.#connection.call('explainChain', packChain(chain), options),
  };
  #closing: Promise<void> | undefined;

  private constructor(connection: Connection, { onNotice }: OpenOptions) {
    this.#connection = connection;
    this.#onNotice = onNotice;
  }

  static async open(path?: string, options: OpenOptions = {}): Promise<Database> {
    checkOptions(options, OPEN_RULES);
    const assets = locateAssets();
    const connection = new Connection(assets.engine);
    try {
      await connection.call('open', assets, path, connection.lend(options).sent);
      return new Database(connection, options);
    } catch (error) {
      connection.end(closed());
      throw error;
    }
  }

  get inTransaction(): boolean {
    return this.#connection.status?.inTransaction ?? false;
  }

  exec(script: string, options: QueryOptions = {}): Promise<void> {
    return withOptions(this.#connection, options, (sent) => this.#connection.call('exec', script, sent));
  }

  script(script: string, options: QueryOptions = {}): AsyncIterable<Result> {
    return iterate(this.#connection, options, (sent) => this.#connection.call('script', script, sent));
  }

  query(sql: string, parameters: ParameterValues = [], options: QueryOptions = {}): Promise<Result> {
    return withOptions(this.#connection, options, (sent) => this.#connection.call('query', sql, parameters, sent)).then(
      resultOf,
    );
  }

  stream(sql: string, parameters: ParameterValues = [], options: QueryOptions = {}): AsyncIterable<Result> {
    try {
      const snapshot = structuredClone(parameters);
      return iterate(this.#connection, options, (sent) => this.#connection.call('stream', sql, snapshot, sent));
    } catch (error) {
      return iterate(this.#connection, options, () => Promise.reject(uncopiable(error)));
    }
  }

  async prepare(sql: string): Promise<PreparedStatement> {
    const connection = this.#connection;
    const handle = connection.newHandle();
    const parameterCount = await connection.call('prepare', handle, sql);
    const query: PreparedStatement['query'] = (parameters = [], options = {}) =>
      withOptions(this.#connection, options, (sent) => connection.call('execute', handle, parameters, sent)).then(
        resultOf,
      );
    dropped.register(query, () => connection.tell('release', handle));
    return { parameterCount, query };
  }

  async insert(table: string, data: InsertData, options: QueryOptions = {}): Promise<Result> {
    const notices = new Set<string>();
    const copiable = sendable(data, (notice) => notices.add(notice));
    const done = await withOptions(this.#connection, options, (sent) =>
      this.#connection.call('insert', table, copiable, sent),
    );
    for (const notice of notices) (options.onNotice ?? this.#onNotice)?.(notice);
    const circumstances = { ...done.circumstances, notices: [...notices, ...done.circumstances.notices] };
    return resultOf({ ...done, circumstances });
  }

  from<Row = Record<string, Value>>(table: string): TypedQuery<Row> {
    return new TypedQuery(this.#chains, { table, clauses: [] });
  }

  async defineFunction<const Signature extends FunctionSignature>(
    name: string,
    signature: Signature,
    implementation: NoInfer<Implementation<Signature>>,
  ): Promise<void> {
    checkOptions<FunctionSignature>(signature, SIGNATURE_RULES);
    if (typeof implementation !== 'function') throw invalidArgument('the implementation must be a function');
    if (signature.inline === 'never') throw new SinterError('UNSUPPORTED', 'in a browser a function runs only inlined');
    return this.#connection.call('defineFunction', name, signature, sourceOf(implementation));
  }

  loadFunctions(path: string, options: ModuleOptions = {}): Promise<string[]> {
    return this.#connection.call('loadFunctions', path, options);
  }

  defineFormat(name: string, description: FormatDescription): Promise<void> {
    return this.#connection.call('defineFormat', name, description);
  }

  async registerFile(name: string, contents: FileContents): Promise<void> {
    return this.#connection.call('registerFile', name, blobOf(contents));
  }

  unregisterFile(name: string): Promise<void> {
    return this.#connection.call('unregisterFile', name);
  }

  explain(sql: string, options: { readonly format: 'wasm' }): Promise<Uint8Array>;
  explain(sql: string, options?: { readonly format?: ExplainFormat }): Promise<string>;
  explain(sql: string, options?: ExplainOptions): Promise<string | Uint8Array>;
  explain(sql: string, options: ExplainOptions = {}): Promise<string | Uint8Array> {
    return this.#connection.call('explain', sql, options);
  }

  memoryUsage(): MemoryUsage {
    const { ending, status } = this.#connection;
    if (ending) throw ending;
    return expected(status, 'status').memory;
  }

  close(): Promise<void> {
    const connection = this.#connection;
    this.#closing ??= connection.ending
      ? Promise.resolve()
      : connection.call('close').finally(() => connection.end(closed()));
    return this.#closing;
  }
}

const closed = (): SinterError => new SinterError('CLOSED', 'the database is closed');
