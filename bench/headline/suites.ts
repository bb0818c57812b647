import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { UsageError } from '../../cli/failures.ts';
import { quoteName, quoteText } from '../../frontend/sql/syntax/spelling.ts';
import type { Term } from '../soak/expressions.ts';
import { checksum, select } from '../soak/observation.ts';
import { TPCH_SCHEMA } from '../workloads/tpch/schema.ts';
import { type Queries, TPCH, type Workload } from '../workloads/workloads.ts';
import type { Task } from './contender-process.ts';
import { keepFiles, writeFiles } from './input-files.ts';

/** Statements that are timed in order, after some that are not. */
export interface Suite {
  setUp(db: { exec(statement: string): Promise<unknown> }): Promise<unknown>;
  readonly tasks: readonly NamedTask[];
}

export interface NamedTask extends Task {
  readonly name: string;
  /** The query by which DuckDB gives the right answer, where it does not for `sql`. */
  readonly reference?: string;
  /** Its ORDER BY may leave open which rows come, or in which order. */
  readonly allowsTies?: boolean;
}

export const tasksOf = (queries: Queries) => Object.entries(queries).map(([name, sql]) => ({ name, sql }));

/** The queries of a file, each ended by a semicolon. */
export async function tasksIn(file: string): Promise<NamedTask[]> {
  const texts = (await readFile(file, 'utf8')).split(/;\s*$/m).filter((sql) => sql.trim());
  return texts.map((sql, at) => ({ name: `q${at + 1}`, sql, allowsTies: true }));
}

/** Queries on the table `hits`, loaded from a Parquet file whose path is given as SQL. */
export function loadedHitsSuite(file: string, tasks: readonly NamedTask[]): Suite {
  return { setUp: (db) => db.exec(`CREATE TABLE hits AS SELECT * FROM ${file}`), tasks };
}

/** A workload's standard queries on loaded tables. */
export function loadedSuite({ load, suites }: Workload, folder: string): Suite {
  return { setUp: (db) => load(db, folder), tasks: tasksOf(Object.values(suites)[0]) };
}

/** TPC-H on views of the Parquet files in `kept`. DuckDB writes any that are missing, with its defaults. */
export async function parquetSuite(folder: string | undefined, kept: string): Promise<Suite> {
  const paths = Object.keys(TPCH_SCHEMA).map((table) => [table, join(kept, `${table}.parquet`)]);
  await keepFiles(paths, (duckdb, missing) => {
    if (!folder) throw new UsageError(`${missing} does not exist; give --tpch to write it`);
    return TPCH.load(duckdb, folder);
  });
  return {
    ...loadedSuite(TPCH, kept),
    async setUp(db) {
      for (const [table, path] of paths) await db.exec(`CREATE VIEW ${table} AS SELECT * FROM ${quoteText(path)}`);
    },
  };
}

/** `scripts` holds `schema.sql`, and `queries.sql`, in which a line such as `-- q1` stands before each query. */
export async function tpcdsSuite(folder: string, scripts: string): Promise<Suite> {
  const [schema, queries] = await Promise.all(
    ['schema.sql', 'queries.sql'].map((name) => readFile(join(scripts, name), 'utf8')),
  );
  const statements = [...schema.matchAll(/CREATE TABLE (\w+)[^;]*/gi)].flatMap(([definition, table]) => {
    const [text, parquet] = ['dat', 'parquet'].map((extension) => join(folder, `${table}.${extension}`));
    if (existsSync(text)) return [definition, `COPY ${table} FROM ${quoteText(text)} (DELIMITER '|', HEADER false)`];
    if (existsSync(parquet)) return [definition, `INSERT INTO ${table} SELECT * FROM ${quoteText(parquet)}`];
    throw new UsageError(`found neither ${table}.dat nor ${table}.parquet in ${folder}`);
  });
  const tasks = [...queries.matchAll(/^-- (q\w+)\s+([^;]+)/gm)].map(([, name, sql]) => ({
    name,
    sql,
    // DuckDB divides decimals as doubles, and so rounds 23 / 40 down to 0.57.
    reference: name === 'q78' ? sql.replace(/\bround\(/i, 'round(1e-9 + ') : undefined,
  }));
  if (tasks.length === 0) throw new UsageError(`found no line such as "-- q1" in ${join(scripts, 'queries.sql')}`);
  return {
    tasks,
    async setUp(db) {
      for (const statement of statements) await db.exec(statement);
    },
  };
}

/** Loading a CSV file of the first rows of `hits`, which the folder's `generate.sql` makes in DuckDB. */
export async function weblogSuite(folder: string, rows: number, scratch: string): Promise<Suite> {
  const script = await readFile(join(folder, 'generate.sql'), 'utf8');
  const file = quoteText(join(scratch, 'hits.csv'));
  const columns = await writeFiles(async (duckdb) => {
    await duckdb.exec(`RESET integer_division; ${script}`);
    await duckdb.exec(`COPY (SELECT * FROM hits LIMIT ${rows}) TO ${file}`);
    return duckdb.rows('DESCRIBE hits');
  });
  const sql = `CREATE OR REPLACE TABLE hits AS SELECT * FROM ${file}`;
  return { setUp: async () => {}, tasks: [{ name: 'load', sql, check: checksumOf('hits', columns) }] };
}

/** The queries of the folder's `queries.sql`, each stored as a table, on those that its `generate.sql` makes in DuckDB. */
export async function groupbySuite(folder: string, scratch: string): Promise<Suite> {
  const [script, queries] = await Promise.all(
    ['generate.sql', 'queries.sql'].map((name) => readFile(join(folder, name), 'utf8')),
  );
  const tables = [...script.matchAll(/CREATE TABLE (\w+)/gi)].map(([, table]) => table);
  const fileOf = (table: string) => quoteText(join(scratch, `${table}.parquet`));
  const tasks = await writeFiles(async (duckdb) => {
    await duckdb.exec(script);
    for (const table of tables) await duckdb.exec(`COPY ${table} TO ${fileOf(table)}`);
    const found: NamedTask[] = [];
    for (const [, name, sql] of queries.matchAll(/^-- (\w+)\s+([^;]+)/gm)) {
      const check = checksumOf('answer', await duckdb.rows(`DESCRIBE ${sql}`));
      found.push({ name, sql: `CREATE OR REPLACE TABLE answer AS ${sql}`, check });
    }
    return found;
  });
  return {
    tasks,
    async setUp(db) {
      for (const table of tables) await db.exec(`CREATE TABLE ${table} AS SELECT * FROM ${fileOf(table)}`);
    },
  };
}

/** A query for one row that depends on all of a table, given what DuckDB's DESCRIBE says of it. */
export function checksumOf(table: string, columns: readonly (readonly unknown[])[]): string {
  const terms = columns.map(([name, type]): Term => {
    const sql = quoteName(String(name));
    // DuckDB reads "" as NULL.
    if (type === 'VARCHAR') return { sql: `coalesce(${sql}, '')`, type };
    // A sum of short decimals can lie on an edge of the checksum's steps, where the order of adding picks the side.
    if (type === 'DOUBLE') return { sql: `(${sql} + 3e-8::DOUBLE)`, type };
    return { sql, type: type === 'DATE' || type === 'TIMESTAMP' ? type : 'BIGINT' };
  });
  return checksum(select(terms, `FROM ${table}`));
}
