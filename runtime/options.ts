import type { ExplainFormat } from '../ir/statement.ts';
import type { SparkOptions } from './cluster/options.ts';
import type { Listeners } from './external/access.ts';
import type { S3Settings } from './external/remote/s3-settings.ts';

export const MODES = ['auto', 'compiled', 'interpreted'] as const;

/** Which engine runs a query. `auto` starts in the interpreter, and compiles when that pays. */
export type Mode = (typeof MODES)[number];

/** The options of `Database.open`. */
export interface OpenOptions extends Listeners {
  /** The most threads that a query may use; by default, one for each core. */
  readonly threads?: number;
  /** The most bytes that tables and a query's state may take together. */
  readonly memoryLimit?: number;
  /** The mode of statements that name none; `auto` by default. */
  readonly mode?: Mode;
  /** Nested values from files and `insert` become lists, structs and maps, and not JSON in a VARCHAR. */
  readonly nestedValues?: boolean;
  /** Refuses every statement that writes. */
  readonly readOnly?: boolean;
  /** With `readOnly`, each statement sees the latest commit of the file's writer, and not the state at the opening. */
  readonly follow?: boolean;
  /** With `false`, SQL can neither read nor write any file but the database itself. */
  readonly fileAccess?: boolean;
  /** With `true`, SQL can read `http://`, `https://` and `s3://` URLs and write the last, unless `fileAccess` is off. */
  readonly networkAccess?: boolean;
  readonly s3?: S3Settings;
  /** Queries on Parquet files run on this Spark cluster. */
  readonly spark?: SparkOptions;
  /** With `false`, the compiler is neither fetched nor rehearsed before a query needs it. */
  readonly warmUp?: boolean;
  /** Generated code asserts that each load and store stays inside its allocation. It is slow, and meant for tests. */
  readonly checked?: boolean;
}

/** The options of a statement or a script. */
export interface QueryOptions extends Listeners {
  readonly mode?: Mode;
  /** Makes the JavaScript type of a value follow from its column's type alone. */
  readonly exact?: boolean;
  /** Stops the statement with a `CANCELLED` error. */
  readonly signal?: AbortSignal;
}

/** The options of `transaction`. */
export interface TransactionOptions {
  /** The transaction reads one snapshot, and waits for no writer. */
  readonly readOnly?: boolean;
  /** Ends the wait for its turn with a `CANCELLED` error. */
  readonly signal?: AbortSignal;
}

/** The signal among options that have not been checked yet. */
export const signalOf = (options?: QueryOptions): AbortSignal | undefined =>
  options?.signal instanceof AbortSignal ? options.signal : undefined;

/** The options of `Database.explain`. */
export interface ExplainOptions {
  /** The optimised plan (the default), its pipelines, or its WebAssembly module as text or as bytes. */
  readonly format?: ExplainFormat | 'wasm';
}
