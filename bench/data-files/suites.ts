import { join } from 'node:path';
import { UsageError } from '../../cli/failures.ts';
import { quoteName, quoteText } from '../../frontend/sql/syntax/spelling.ts';
import { checksumOf, type NamedTask, type Suite, tasksIn } from '../headline/suites.ts';
import type { Hits, HitsFormat } from './hits.ts';

const alone = (task: NamedTask): Suite => ({ setUp: async () => {}, tasks: [task] });

/** Left to itself, DuckDB reads `""` as NULL. */
const asWritten = (csv: string) => `read_csv(${csv}, allow_quoted_nulls = false)`;

/** The queries of a file, on a view of the Parquet file. */
export async function queriesSuite(hits: Hits, queries: string | undefined): Promise<Suite> {
  if (!queries) throw new UsageError('give --queries');
  const file = await hits.file('parquet');
  return { setUp: (db) => db.exec(`CREATE VIEW hits AS SELECT * FROM ${file}`), tasks: await tasksIn(queries) };
}

/** Loading into a new database file. */
export async function loadSuite(hits: Hits, format: HitsFormat, by: 'query' | 'copy', scratch: string): Promise<Suite> {
  const [file, columns] = [await hits.file(format), await hits.columns()];
  const definitions = columns.map(([name, type]) => `${quoteName(name)} ${type}`);
  const sql =
    by === 'query'
      ? `CREATE TABLE hits AS SELECT * FROM ${file}`
      : `CREATE TABLE hits (${definitions.join(', ')}); COPY hits FROM ${file}`;
  return alone({ name: 'load', sql, database: join(scratch, 'loaded.db'), check: checksumOf('hits', columns) });
}

/** A grouping straight on a file. */
export async function groupingSuite(hits: Hits, format: HitsFormat): Promise<Suite> {
  const from = `FROM ${await hits.file(format)}`;
  return alone({
    name: 'grouping',
    sql: `SELECT RegionID, count(*), avg(ResolutionWidth) ${from} GROUP BY 1 ORDER BY 1`,
  });
}

/** A look at the first rows of the CSV file. */
export async function limitSuite(hits: Hits): Promise<Suite> {
  const file = await hits.file('csv');
  const [sql, reference] = [file, asWritten(file)].map((from) => `SELECT * FROM ${from} LIMIT 5`);
  return alone({ name: 'limit', sql, reference });
}

/** Writing a loaded table. What DuckDB reads back must hash as the table does. */
export async function writeSuite(hits: Hits, format: 'parquet' | 'csv', scratch: string): Promise<Suite> {
  const [rows, columns] = [await hits.rowsOf(format), await hits.columns()];
  const output = join(scratch, `written.${format}`);
  const file = quoteText(output);
  const values = columns.map(([name, type]) => `${quoteName(name)}::${type}`);
  const [reference, check] = ['hits', format === 'csv' ? asWritten(file) : file].map(
    (from) => `SELECT count(*), sum(hash(${values.join(', ')})) FROM ${from}`,
  );
  return {
    setUp: (db) => db.exec(`CREATE TABLE hits AS ${rows}`),
    tasks: [{ name: 'write', sql: `COPY hits TO ${file}`, output, check, reference }],
  };
}
