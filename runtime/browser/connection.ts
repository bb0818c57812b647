import type {
  FunctionSignature,
  Implementation,
  ModuleOptions,
} from '../../frontend/typescript/functions/signature.ts';
import { sourceOf } from '../../frontend/typescript/sources.ts';
import { expected, invalidArgument, SinterError } from '../../ir/errors.ts';
import type { FormatDescription } from '../../ir/formats/description.ts';
import type { ExplainFormat } from '../../ir/statement.ts';
import { type ExecArguments, execArguments } from '../api/exec-arguments.ts';
import type { Result } from '../api/results/result.ts';
import type { Value } from '../api/results/values.ts';
import { checkTransaction, inScope } from '../api/transaction.ts';
import { type ChainRunner, TypedQuery } from '../api/typescript/typed-query.ts';
import type { Connection as LocalConnection, MemoryUsage, PreparedStatement, Transaction } from '../connection.ts';
import type { InsertData } from '../external/insert/data.ts';
import { blobOf, type FileContents } from '../external/registered.ts';
import { checkOptions, SIGNAL_RULES, SIGNATURE_RULES } from '../option-rules.ts';
import type { ExplainOptions, OpenOptions, QueryOptions, TransactionOptions } from '../options.ts';
import type { ParameterValues } from '../statement/binding/parameter-values.ts';
import { iterate, resultOf, withOptions } from './calls.ts';
import { packChain } from './chains.ts';
import { Channel } from './channel.ts';
import { uncopiable } from './line.ts';
import { DATABASE } from './protocol.ts';
import { sendable } from './sendable.ts';

/** Frees the worker's half of a prepared statement once the page has dropped its own. */
const dropped = new FinalizationRegistry<() => void>((release) => release());

/** The page's stand-in for a connection that lives in the database's worker. The methods are described there. */
export class Connection implements Omit<LocalConnection, 'connect' | 'beginScope'> {
  readonly #channel: Channel;
  readonly #onNotice: OpenOptions['onNotice'];
  readonly #chains: ChainRunner = {
    query: (chain, options) =>
      withOptions(this.#channel, options, (sent) => this.#channel.call('queryChain', packChain(chain), sent)).then(
        resultOf,
      ),
    stream: (chain, options) =>
      iterate(this.#channel, options, (sent) => this.#channel.call('streamChain', packChain(chain), sent)),
    explain: (chain, options) => this.#channel.call('explainChain', packChain(chain), options),
  };
  #closing: Promise<void> | undefined;

  constructor(channel: Channel, onNotice: OpenOptions['onNotice']) {
    this.#channel = channel;
    this.#onNotice = onNotice;
  }

  async connect(): Promise<Connection> {
    const { line } = this.#channel;
    const handle = line.newHandle();
    return new Connection(new Channel(line, handle, await this.#channel.call('connect', handle)), this.#onNotice);
  }

  async transaction<T>(
    work: (transaction: Transaction) => T | Promise<T>,
    options: TransactionOptions = {},
  ): Promise<T> {
    checkTransaction(work, options);
    const { line } = this.#channel;
    const { sent, release } = this.#channel.lend(options);
    const handle = line.newHandle();
    const own = new Channel(line, handle, await this.#channel.call('begin', handle, sent).finally(release));
    return inScope(
      () => work(new Connection(own, this.#onNotice)),
      (commits) => {
        own.closed = new SinterError('CLOSED', 'the transaction has ended');
        return this.#channel.call('end', handle, commits);
      },
    );
  }

  get inTransaction(): boolean {
    return !this.#channel.ending && (this.#channel.status?.inTransaction ?? false);
  }

  exec(script: string, ...rest: ExecArguments): Promise<void> {
    const [parameters, options] = execArguments(rest);
    return withOptions(this.#channel, options, (sent) => this.#channel.call('exec', script, parameters, sent));
  }

  async backup(path: string, options: Pick<QueryOptions, 'signal'> = {}): Promise<void> {
    checkOptions(options, SIGNAL_RULES);
    return withOptions(this.#channel, options, (sent) => this.#channel.call('backup', path, sent));
  }

  script(script: string, options: QueryOptions = {}): AsyncIterable<Result> {
    return iterate(this.#channel, options, (sent) => this.#channel.call('script', script, sent));
  }

  query<Row = Record<string, Value>>(
    sql: string,
    parameters?: ParameterValues,
    options?: QueryOptions,
  ): Promise<Result<Row>>;
  query(sql: string, parameters: ParameterValues = [], options: QueryOptions = {}): Promise<Result<unknown>> {
    return withOptions(this.#channel, options, (sent) => this.#channel.call('query', sql, parameters, sent)).then(
      resultOf,
    );
  }

  stream<Row = Record<string, Value>>(
    sql: string,
    parameters?: ParameterValues,
    options?: QueryOptions,
  ): AsyncIterable<Result<Row>>;
  stream(sql: string, parameters: ParameterValues = [], options: QueryOptions = {}): AsyncIterable<Result<unknown>> {
    try {
      const snapshot = structuredClone(parameters);
      return iterate(this.#channel, options, (sent) => this.#channel.call('stream', sql, snapshot, sent));
    } catch (error) {
      return iterate(this.#channel, options, () => Promise.reject(uncopiable(error)));
    }
  }

  prepare<Row = Record<string, Value>>(sql: string): Promise<PreparedStatement<Row>>;
  async prepare(sql: string): Promise<PreparedStatement> {
    const channel = this.#channel;
    const handle = channel.line.newHandle();
    const parameterCount = await channel.call('prepare', handle, sql);
    const query: PreparedStatement['query'] = (parameters = [], options = {}) =>
      withOptions(this.#channel, options, (sent) => channel.call('execute', handle, parameters, sent)).then(resultOf);
    dropped.register(query, () => channel.tell('release', handle));
    return { parameterCount, query };
  }

  async insert(table: string, data: InsertData, options: QueryOptions = {}): Promise<Result> {
    const notices = new Set<string>();
    const copiable = sendable(data, (notice) => notices.add(notice));
    const done = await withOptions(this.#channel, options, (sent) =>
      this.#channel.call('insert', table, copiable, sent),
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
    return this.#channel.call('defineFunction', name, signature, sourceOf(implementation));
  }

  loadFunctions(path: string, options: ModuleOptions = {}): Promise<string[]> {
    return this.#channel.call('loadFunctions', path, options);
  }

  defineFormat(name: string, description: FormatDescription): Promise<void> {
    return this.#channel.call('defineFormat', name, description);
  }

  async registerFile(name: string, contents: FileContents): Promise<void> {
    return this.#channel.call('registerFile', name, blobOf(contents));
  }

  unregisterFile(name: string): Promise<void> {
    return this.#channel.call('unregisterFile', name);
  }

  explain(sql: string, options: { readonly format: 'wasm' }): Promise<Uint8Array>;
  explain(sql: string, options?: { readonly format?: ExplainFormat }): Promise<string>;
  explain(sql: string, options?: ExplainOptions): Promise<string | Uint8Array>;
  explain(sql: string, options: ExplainOptions = {}): Promise<string | Uint8Array> {
    return this.#channel.call('explain', sql, options);
  }

  memoryUsage(): MemoryUsage {
    const { ending, status } = this.#channel;
    if (ending) throw ending;
    return expected(status, 'status').memory;
  }

  close(): Promise<void> {
    const channel = this.#channel;
    const closed = new SinterError('CLOSED', 'the database is closed');
    this.#closing ??= channel.ending
      ? Promise.resolve()
      : channel.call('close', channel.target).finally(() => {
          channel.closed = closed;
          if (channel.target === DATABASE) channel.line.end(closed);
        });
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
