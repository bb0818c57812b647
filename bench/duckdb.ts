import {
  DOUBLE,
  DuckDBBlobValue,
  type DuckDBConnection,
  DuckDBDecimalValue,
  DuckDBInstance,
  DuckDBScalarFunction,
  DuckDBTypeId,
  type DuckDBValue,
  INTEGER,
  VARCHAR,
  version,
} from '@duckdb/node-api';
import { blobText } from '../runtime/api/results/display.ts';
import { type Answer, type AnswerCell, exactCell } from '../ssb/answer.ts';

/** Makes DuckDB divide, and sort NULLs, as PostgreSQL does. */
export const AS_POSTGRES = "SET integer_division = true; SET default_null_order = 'nulls_last_on_asc_first_on_desc'";

const TYPES = { INTEGER, VARCHAR };

/** Native DuckDB, which opens on one thread. */
export class DuckDb {
  static readonly version = version();

  private constructor(
    private readonly instance: DuckDBInstance,
    private readonly connection: DuckDBConnection,
  ) {}

  static async open(path = ':memory:'): Promise<DuckDb> {
    const instance = await DuckDBInstance.create(path, { threads: '1', autoinstall_known_extensions: 'false' });
    const duckdb = new DuckDb(instance, await instance.connect());
    await duckdb.exec(AS_POSTGRES);
    return duckdb;
  }

  async exec(script: string): Promise<void> {
    await this.connection.run(script);
  }

  /** Lets SQL call a JavaScript function on values that are never NULL. */
  define(name: string, args: readonly (keyof typeof TYPES)[], implementation: (...args: never[]) => number): void {
    const scalarFunction = DuckDBScalarFunction.create({
      name,
      parameterTypes: args.map((type) => TYPES[type]),
      returnType: DOUBLE,
      mainFunction(_, input, output) {
        const columns = args.map((_type, at) => input.getColumnVector(at));
        for (let row = 0; row < input.rowCount; row++) {
          const values = columns.map((column) => column.getItem(row));
          output.setItem(row, Reflect.apply(implementation, undefined, values));
        }
        output.flush();
      },
    });
    this.connection.registerScalarFunction(scalarFunction);
  }

  /** The rows as the driver gives them: what a benchmark times. */
  async rows(sql: string): Promise<DuckDBValue[][]> {
    return (await this.connection.runAndReadAll(sql)).getRows();
  }

  async answer(sql: string): Promise<Answer> {
    return (await this.fetch(sql))();
  }

  /** Does what `rows` does, and gives a function that turns the rows into an answer. */
  async fetch(sql: string): Promise<() => Answer> {
    const reader = await this.connection.runAndReadAll(sql);
    const rows = reader.getRows();
    return () => rows.map((row) => row.map((value, column) => cellOf(value, reader.columnTypeId(column))));
  }

  /** Makes the running statement fail. */
  interrupt(): void {
    this.connection.interrupt();
  }

  async close(): Promise<void> {
    this.connection.closeSync();
    this.instance.closeSync();
  }
}

function cellOf(value: DuckDBValue, type: DuckDBTypeId): AnswerCell {
  if (value === null || typeof value === 'boolean') return value;
  if (value instanceof DuckDBBlobValue) return blobText(value.bytes);
  if (type === DuckDBTypeId.DOUBLE || type === DuckDBTypeId.FLOAT) return Number(value);
  const isExact = typeof value === 'number' || typeof value === 'bigint' || value instanceof DuckDBDecimalValue;
  return isExact ? exactCell(String(value)) : String(value);
}
