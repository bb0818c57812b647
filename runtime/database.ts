import type { FunctionSignature, Implementation, ModuleOptions } from '../frontend/typescript/functions/signature.ts';
import { SinterError } from '../ir/errors.ts';
import type { ExplainFormat } from '../ir/statement.ts';
import type { Result } from './api/results/result.ts';
import type { Value } from './api/results/values.ts';
import { chained } from './api/typescript/chains.ts';
import { type ChainRunner, TypedQuery } from './api/typescript/typed-query.ts';
import { JobQueue } from './concurrency/job-queue.ts';
import { type InsertData, sourceOfData } from './external/insert-data.ts';
import { blobOf, type FileContents, RegisteredFiles } from './external/registered.ts';
import {
  checkOptions,
  type ExplainOptions,
  OPEN_RULES,
  type OpenOptions,
  QUERY_RULES,
  type QueryOptions,
} from './options.ts';
import { hostPlatform } from './platform/host.ts';
import { openStorage } from './session/open-storage.ts';
import { type Call, Executor } from './statement/executor.ts';
import { parseOne, parseScript } from './statement/parser.ts';

type Parser = () => Call['parsed'] | Promise<Call['parsed']>;

/** What a stream reads from, once its first batch has been asked for. */
interface Begun {
  results?: AsyncGenerator<Result, void>;
}

/** A statement that is parsed once. Each execution sees the tables as they then are. */
export interface PreparedStatement {
  /** How many values `query` takes. */
  readonly parameterCount: number;
  query(parameters?: readonly unknown[], options?: QueryOptions): Promise<Result>;
}

/** How much memory a database takes. */
export interface MemoryUsage {
  /** The compressed segments that are in memory, with their dictionaries and bitmaps. */
  readonly tableBytes: number;
}

/**
 * A set of tables. Calls may overlap, and act as if they ran one at a time in the order in which they were made:
 * a query takes a snapshot when its turn comes, and then runs on beside the calls after it.
 */
export class Database {
  readonly #queue = new JobQueue();
  /** The streams that have begun and not ended, each of which holds a snapshot. */
  readonly #streams = new Set<AsyncGenerator<Result, void>>();
  /** Ends the streams that their readers have dropped unfinished. */
  readonly #dropped = new FinalizationRegistry<Begun>((begun) => this.#abandon(begun));
  readonly #files: RegisteredFiles;
  readonly #chains: ChainRunner = {
    query: (chain, options) => this.#execute(() => chained(chain), [], options),
    stream: (chain, options) => this.#stream(() => chained(chain), [], options),
    explain: (chain, options) => this.#enqueue(async (executor) => executor.explain(await chained(chain), options)),
  };
  #executor: Executor | undefined;

  private constructor(executor: Executor, files: RegisteredFiles) {
    this.#files = files;
    this.#executor = executor;
  }

  /** Opens a database file, which a writer creates if need be. With no path, opens an empty database in memory. */
  static async open(path?: string, options: OpenOptions = {}): Promise<Database> {
    checkOptions(options, OPEN_RULES);
    const dataFiles = new RegisteredFiles(hostPlatform.dataFiles);
    const platform = { ...hostPlatform, dataFiles };
    return new Database(new Executor(platform, await openStorage(platform, path, options), options), dataFiles);
  }

  /** Whether `BEGIN` has run, and neither `COMMIT` nor `ROLLBACK` since. */
  get inTransaction(): boolean {
    return this.#executor?.storage.inTransaction ?? false;
  }

  /**
   * Runs statements in order and discards their rows. The first error ends the script. Those before it stay done,
   * except that a transaction which the script began is rolled back.
   */
  exec(script: string, options: QueryOptions = {}): Promise<void> {
    return this.#enqueue(async (executor) => {
      checkOptions(options, QUERY_RULES);
      let ownsTransaction = false;
      try {
        for (const parsed of await parseScript(script)) {
          ownsTransaction ||= !this.inTransaction;
          await executor.execute({ parsed, parameters: [], options });
        }
      } catch (error) {
        if (ownsTransaction && this.inTransaction) executor.storage.rollback();
        throw error;
      }
    }, options);
  }

  /** Like `exec`, but yields each statement's result, and runs the next only when that is asked for. */
  async *script(script: string, options: QueryOptions = {}): AsyncIterable<Result> {
    for (const parsed of await this.#enqueue(() => parseScript(script))) {
      yield await this.#execute(() => parsed, [], options);
    }
  }

  /** Runs one statement, with the values of `$1`, `$2` and so on. */
  query(sql: string, parameters: readonly unknown[] = [], options: QueryOptions = {}): Promise<Result> {
    return this.#execute(() => parseOne(sql), parameters, options);
  }

  /**
   * Like `query`, but yields the result in batches, and works only while one is being asked for. Its turn comes with
   * the first. Leaving the loop early stops the query.
   */
  stream(sql: string, parameters: readonly unknown[] = [], options: QueryOptions = {}): AsyncIterable<Result> {
    return this.#stream(() => parseOne(sql), snapshot(parameters), options);
  }

  /** Parses one statement for repeated use. */
  async prepare(sql: string): Promise<PreparedStatement> {
    const parsed = { ...(await this.#enqueue(() => parseOne(sql))), parseMs: 0 };
    return {
      parameterCount: parsed.statement.parameterCount,
      query: (parameters = [], options = {}) => this.#execute(() => parsed, parameters, options),
    };
  }

  /** Starts a typed query on a table or view, whose rows are said to be `Row`s. */
  from<Row = Record<string, Value>>(table: string): TypedQuery<Row> {
    return new TypedQuery(this.#chains, { table, clauses: [] });
  }

  /** Lets SQL call a JavaScript function, which becomes part of the query's own code if it can. */
  defineFunction<const Signature extends FunctionSignature>(
    name: string,
    signature: Signature,
    implementation: NoInfer<Implementation<Signature>>,
  ): Promise<void> {
    return this.#enqueue((executor) => executor.functions.define(name, signature, implementation));
  }

  /** Runs a TypeScript module, defines each function that it exports, and gives their names. */
  loadFunctions(path: string, options: ModuleOptions = {}): Promise<string[]> {
    return this.#enqueue((executor) => executor.functions.load(path, options, executor.platform));
  }

  /** Adds rows to a table, matching columns by name. A table that does not exist is created. */
  async insert(table: string, data: InsertData, options: QueryOptions = {}): Promise<Result> {
    const source = sourceOfData(data);
    return this.#enqueue((executor) => executor.insert(table, source, options), options);
  }

  /** Lets SQL read a `File`, a `Blob` or bytes as the file of this name, in place of any other that has it. */
  async registerFile(name: string, contents: FileContents): Promise<void> {
    const blob = blobOf(contents);
    return this.#enqueue(async () => this.#files.add(name, blob));
  }

  /** Forgets a registered file, if there is one of this name. */
  unregisterFile(name: string): Promise<void> {
    return this.#enqueue(async () => this.#files.remove(name));
  }

  /** Shows a statement's query at one stage of its compilation, without running it. */
  explain(sql: string, options: { readonly format: 'wasm' }): Promise<Uint8Array>;
  explain(sql: string, options?: { readonly format?: ExplainFormat }): Promise<string>;
  explain(sql: string, options?: ExplainOptions): Promise<string | Uint8Array>;
  explain(sql: string, options: ExplainOptions = {}): Promise<string | Uint8Array> {
    return this.#enqueue(async (executor) => executor.explain(await parseOne(sql), options));
  }

  /** The memory in use now. */
  memoryUsage(): MemoryUsage {
    return { tableBytes: this.#open().storage.memory.usedBytes };
  }

  /**
   * Waits for the calls made so far, ends unfinished streams, rolls back an open transaction, and lets go of the file.
   * Closing again does nothing.
   */
  close(): Promise<void> {
    return this.#queue.run(async () => {
      const executor = this.#executor;
      this.#executor = undefined;
      await this.#queue.settle();
      for (const results of this.#streams) await results.return();
      await executor?.close();
    });
  }

  #execute(parse: Parser, given: readonly unknown[], options: QueryOptions): Promise<Result> {
    const parameters = snapshot(given);
    return this.#enqueue(
      async (executor, endTurn) => executor.execute({ parsed: await parse(), parameters, options, endTurn }),
      options,
    );
  }

  #stream(parse: Parser, parameters: readonly unknown[], options: QueryOptions): AsyncIterable<Result> {
    const begun: Begun = {};
    const stream = this.#read(begun, parse, parameters, options);
    this.#dropped.register(stream, begun);
    return stream;
  }

  async *#read(
    begun: Begun,
    parse: Parser,
    parameters: readonly unknown[],
    options: QueryOptions,
  ): AsyncIterable<Result> {
    const advance = async (executor: Executor, endTurn: () => void) => {
      if (begun.results) endTurn();
      begun.results ??= executor.stream({ parsed: await parse(), parameters, options, endTurn });
      this.#streams.add(begun.results);
      return begun.results.next();
    };
    // A stream that is cancelled between two batches may never be read again.
    const end = () => this.#abandon(begun);
    const signal = signalOf(options);
    signal?.addEventListener('abort', end);
    try {
      for (;;) {
        const { done, value } = await this.#enqueue(advance, options);
        if (done) return;
        yield value;
      }
    } finally {
      signal?.removeEventListener('abort', end);
      await this.#end(begun);
    }
  }

  async #end({ results }: Begun): Promise<void> {
    await results?.return();
    if (results) this.#streams.delete(results);
  }

  /** Nobody is there to hear if a temporary file fails to close. */
  #abandon(begun: Begun): void {
    this.#end(begun).catch(() => {});
  }

  #enqueue<T>(job: (executor: Executor, endTurn: () => void) => Promise<T>, options?: QueryOptions): Promise<T> {
    return this.#queue.run((endTurn) => job(this.#open(), endTurn), signalOf(options));
  }

  #open(): Executor {
    if (!this.#executor) throw new SinterError('CLOSED', 'the database is closed');
    return this.#executor;
  }
}

/** The job refuses options that are wrong. */
const signalOf = (options?: QueryOptions): AbortSignal | undefined =>
  options?.signal instanceof AbortSignal ? options.signal : undefined;

/** The caller may reuse its array, or a value in it, while the statement still waits for its turn. */
function snapshot(parameters: readonly unknown[]): readonly unknown[] {
  if (!Array.isArray(parameters)) return parameters;
  return Array.from(parameters, (value) => {
    if (value instanceof Date) return new Date(value);
    return value instanceof Uint8Array ? new Uint8Array(value) : value;
  });
}
