import { foldName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { typeName } from '../../../ir/types.ts';
import { ArrowWriter } from '../../../storage/external/arrow/write.ts';
import type { Rows } from '../../../storage/vectors/vector.ts';
import type { Platform } from '../../platform/platform.ts';
import { distinctKeys } from './keys.ts';
import { type Value, valueReader } from './values.ts';

/** A column of a result. */
export interface ResultColumn {
  readonly name: string;
  /** The type as SQL spells it, such as `DECIMAL(15,2)`. */
  readonly type: string;
}

/** How a statement ran. */
export interface Stats {
  /** The engine that ran it. A statement without a query counts as interpreted. */
  readonly mode: 'compiled' | 'interpreted';
  /** Parsing, binding, optimising and lowering. */
  readonly planMs: number;
  /** Generating and compiling code, without loading the compiler. */
  readonly compileMs: number;
  readonly executeMs: number;
  /** The most memory that the query's own state took. */
  readonly peakBytes: number;
  /** What the query wrote to its temporary file. */
  readonly spilledBytes: number;
}

/** What a statement gives back, before it is dressed as a {@link Result}. */
export interface Outcome {
  readonly names: readonly string[];
  readonly rows: Rows;
  readonly affectedRows: number;
}

interface ResultDetails {
  readonly stats: Stats;
  readonly notices: readonly string[];
  readonly exact: boolean;
  readonly platform: Pick<Platform, 'arrowLibrary'>;
}

/** A result as plain data, which can be copied to another thread. */
export interface ResultData {
  readonly outcome: Outcome;
  readonly circumstances: Omit<ResultDetails, 'platform'>;
}

/**
 * The outcome of a statement. It holds its own copy of the rows, so it outlives later writes and the database.
 * `Row` is what the caller says that its objects are. Nothing checks that.
 */
export class Result<Row = Record<string, Value>> {
  /** Empty for a statement that returns no rows, such as INSERT. */
  readonly columns: readonly ResultColumn[];
  readonly rowCount: number;
  /** The rows that the statement inserted, updated or deleted. */
  readonly affectedRows: number;
  readonly stats: Stats;
  /** What was assumed about the statement's files, or left out of them. */
  readonly notices: readonly string[];
  readonly #rows: Rows;
  readonly #exact: boolean;
  readonly #platform: ResultDetails['platform'];
  readonly #readers: readonly ((row: number) => Value)[];

  /** @internal */
  constructor({ names, rows, affectedRows }: Outcome, { stats, notices, exact, platform }: ResultDetails) {
    this.columns = rows.vectors.map(({ type }, i) => ({ name: names[i], type: typeName(type) }));
    this.rowCount = rows.count;
    this.affectedRows = affectedRows;
    this.stats = stats;
    this.notices = notices;
    this.#rows = rows;
    this.#exact = exact;
    this.#platform = platform;
    this.#readers = rows.vectors.map((vector) => valueReader(vector, exact));
  }

  /** @internal */
  static dataOf(result: Result<unknown>): ResultData {
    const { columns, affectedRows, stats, notices } = result;
    return {
      outcome: { names: columns.map(({ name }) => name), rows: result.#rows, affectedRows },
      circumstances: { stats, notices, exact: result.#exact },
    };
  }

  /** Each row as an array. */
  rows(): Value[][] {
    return this.#eachRow((row) => this.#readers.map((read) => read(row)));
  }

  /** Each row as an object. A repeated column name gets a suffix: `a`, `a_2`, `a_3`. */
  objects(): Row[];
  objects<Other>(): Other[];
  objects(): unknown[] {
    const keys = distinctKeys(this.columns);
    // Copies of a template own their keys before they are assigned, so `__proto__` is a name like any other.
    const template: Record<string, Value> = Object.fromEntries(keys.map((key) => [key, null]));
    return this.#eachRow((row) => {
      const object = { ...template };
      for (let i = 0; i < keys.length; i++) object[keys[i]] = this.#readers[i](row);
      return object;
    });
  }

  /** The values under one of the keys of `objects()`, which may be given in another case. */
  column(name: string): Value[] {
    const keys = distinctKeys(this.columns);
    const index = keys.includes(name) ? keys.indexOf(name) : keys.map(foldName).indexOf(foldName(String(name)));
    if (index < 0) {
      throw new SinterError(
        'UNDEFINED_COLUMN',
        `the result has no column "${name}"; it has ${keys.join(', ') || 'none'}`,
      );
    }
    return this.#eachRow(this.#readers[index]);
  }

  /** The rows in Arrow's IPC stream format, with the keys of `objects()` as names. `tableFromIPC` opens it. */
  toArrow(): Uint8Array {
    const columns = distinctKeys(this.columns).map((name, i) => ({ name, type: this.#rows.vectors[i].type }));
    const writer = new ArrowWriter(this.#platform.arrowLibrary(), columns);
    writer.add(this.#rows);
    return writer.finish('stream');
  }

  #eachRow<T>(make: (row: number) => T): T[] {
    const items: T[] = [];
    for (let row = 0; row < this.rowCount; row++) items.push(make(row));
    return items;
  }
}
