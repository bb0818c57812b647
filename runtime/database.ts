import { SinterError } from '../ir/errors.ts';
import type { ExplainFormat } from '../ir/statement.ts';
import { openStorage } from './open-storage.ts';
import {
  checkOptions,
  type ExplainOptions,
  OPEN_RULES,
  type OpenOptions,
  QUERY_RULES,
  type QueryOptions,
} from './options.ts';
import { nodePlatform } from './platform/node.ts';
import { JobQueue } from './queue.ts';
import type { Result } from './results/result.ts';
import { Executor } from './statements/executor.ts';
import { parseOne, parseScript } from './statements/parse.ts';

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

/** A set of tables. Calls may overlap: they run one at a time, in the order in which they were made. */
export class Database {
  readonly #queue = new JobQueue();
  #executor: Executor | undefined;

  private constructor(executor: Executor) {
    this.#executor = executor;
  }

  /** Opens a database file, which a writer creates if need be. With no path, opens an empty database in memory. */
  static async open(path?: string, options: OpenOptions = {}): Promise<Database> {
    checkOptions(options, OPEN_RULES);
    return new Database(new Executor(nodePlatform, await openStorage(nodePlatform, path, options), options));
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
          await executor.execute(parsed, [], options);
        }
      } catch (error) {
        if (ownsTransaction && this.inTransaction) executor.storage.rollback();
        throw error;
      }
    });
  }

  /** Like `exec`, but yields each statement's result, and runs the next only when that is asked for. */
  async *script(script: string, options: QueryOptions = {}): AsyncIterable<Result> {
    for (const parsed of await this.#enqueue(() => parseScript(script))) {
      yield await this.#enqueue((executor) => executor.execute(parsed, [], options));
    }
  }

  /** Runs one statement, with the values of `$1`, `$2` and so on. */
  query(sql: string, parameters: readonly unknown[] = [], options: QueryOptions = {}): Promise<Result> {
    const values = snapshot(parameters);
    return this.#enqueue(async (executor) => executor.execute(await parseOne(sql), values, options));
  }

  /** Parses one statement for repeated use. */
  async prepare(sql: string): Promise<PreparedStatement> {
    const { statement } = await this.#enqueue(() => parseOne(sql));
    return {
      parameterCount: statement.parameterCount,
      query: (parameters = [], options = {}) => {
        const values = snapshot(parameters);
        return this.#enqueue((executor) => executor.execute({ statement, parseMs: 0 }, values, options));
      },
    };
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

  /** Waits for the calls made so far, rolls back an open transaction, and lets go of the file. Closing again does nothing. */
  close(): Promise<void> {
    return this.#queue.run(() => {
      const storage = this.#executor?.storage;
      this.#executor = undefined;
      return storage?.close();
    });
  }

  #enqueue<T>(job: (executor: Executor) => Promise<T>): Promise<T> {
    return this.#queue.run(() => job(this.#open()));
  }

  #open(): Executor {
    if (!this.#executor) throw new SinterError('CLOSED', 'the database is closed');
    return this.#executor;
  }
}

/** The caller may reuse its array, or a value in it, while the statement still waits for its turn. */
function snapshot(parameters: readonly unknown[]): readonly unknown[] {
  if (!Array.isArray(parameters)) return parameters;
  return Array.from(parameters, (value) => {
    if (value instanceof Date) return new Date(value);
    return value instanceof Uint8Array ? new Uint8Array(value) : value;
  });
}
