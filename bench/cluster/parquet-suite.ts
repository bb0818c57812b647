import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { loadTblFiles } from '../../cli/tbl-files.ts';
import { quoteText } from '../../frontend/sql/syntax/spelling.ts';
import { withNullQuotients } from '../conformance/tpcds.ts';
import { DuckDb } from '../duckdb.ts';
import { tpcdsSuite } from '../headline/suites.ts';
import { TPCH_QUERIES } from '../workloads/tpch/queries.ts';
import { TPCH_SCHEMA } from '../workloads/tpch/schema.ts';

/** Queries on views of Parquet files. */
export interface ParquetSuite {
  /** The path of each table. */
  readonly tables: Readonly<Record<string, string>>;
  readonly views: string;
  readonly queries: readonly (readonly [name: string, sql: string])[];
}

/** DuckDB turns the generator's files into Parquet, with its default options. */
async function asParquet(folder: string, scratch: string): Promise<string> {
  if (existsSync(join(folder, 'lineitem.parquet'))) return folder;
  const duckdb = await DuckDb.open(join(scratch, 'tpch.duckdb'));
  await loadTblFiles(duckdb, TPCH_SCHEMA, folder);
  for (const table of Object.keys(TPCH_SCHEMA))
    await duckdb.exec(`COPY ${table} TO ${quoteText(join(scratch, `${table}.parquet`))}`);
  await duckdb.close();
  return scratch;
}

export async function parquetSuite(
  workload: 'tpch' | 'tpcds',
  folder: string,
  scratch: string,
  only?: RegExp,
): Promise<ParquetSuite> {
  const files = workload === 'tpch' ? await asParquet(folder, scratch) : folder;
  const names = readdirSync(files).flatMap((name) => /^(\w+)\.parquet$/.exec(name)?.[1] ?? []);
  const tables = Object.fromEntries(names.map((name) => [name, resolve(files, `${name}.parquet`)]));
  const queries =
    workload === 'tpch'
      ? Object.entries(TPCH_QUERIES)
      : (await tpcdsSuite(folder, dirname(folder))).tasks.map(
          ({ name, sql }) => [name, withNullQuotients(sql)] as const,
        );
  return {
    tables,
    views: names.map((name) => `CREATE VIEW ${name} AS FROM ${quoteText(tables[name])}`).join(';'),
    queries: queries.filter(([name]) => only?.test(name) ?? true),
  };
}
