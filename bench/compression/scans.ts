import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import { familyOf, typeName } from '../../ir/types.ts';
import { Database } from '../../runtime/index.ts';
import type { Sample } from './samples.ts';

/** The rows of the table that is scanned. */
export const ROWS = 16 * GROUP_ROWS;

export const openForScans = (): Promise<Database> => Database.open(undefined, { mode: 'compiled', threads: 1 });

/** Makes a table whose column `x` holds a sample in a format. `pick` is 7 in a twentieth of the rows. */
export function storeSample(db: Database, table: string, { type, value }: Sample, format: string): Promise<void> {
  return db.exec(`
    DROP TABLE IF EXISTS ${table};
    CREATE TABLE ${table} (id INTEGER, pick INTEGER, x ${typeName(type)} COMPRESSION "${format}");
    INSERT INTO ${table}
    SELECT i, (random() * 20)::INTEGER, ${value} FROM generate_series(0::BIGINT, ${ROWS - 1}) AS s(i)`);
}

/** Makes the table `tried` of a sample in a format, and `simplest` of the same values in the simplest format. */
export async function storeBesideSimplest(db: Database, sample: Sample, format: string): Promise<void> {
  await storeSample(db, 'tried', sample, format);
  await storeSample(db, 'simplest', sample, familyOf(sample.type) === 'exact' ? 'bitpack' : 'plain');
}

/** The ways to read a column: in blocks of rows, through a filter, in a twentieth of the rows, and row by row. */
export function scansOf(table: string, { type, filter }: Sample): string[] {
  const total = familyOf(type) === 'text' ? 'sum(length(x))' : 'sum(x)';
  return [
    `SELECT ${total} FROM ${table}`,
    `SELECT count(*) FROM ${table} WHERE ${filter}`,
    `SELECT ${total} FROM ${table} WHERE pick = 7`,
    `SELECT ${total} FROM ${table} GROUP BY pick`,
  ];
}

/** The best time that each query takes to execute, planning aside, in ns for each row. */
export async function timeScans(db: Database, queries: readonly string[], runs: number): Promise<number[]> {
  const best = queries.map(() => Infinity);
  for (let run = 0; run < runs; run++) {
    for (const [i, sql] of queries.entries()) best[i] = Math.min(best[i], (await db.query(sql)).stats.executeMs);
  }
  return best.map((ms) => (1e6 * ms) / ROWS);
}
