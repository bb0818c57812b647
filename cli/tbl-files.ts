import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { quoteText } from '../frontend/sql/syntax/spelling.ts';
import { UsageError } from './failures.ts';
import { withProgress } from './terminal/progress.ts';

/** The column definitions of each table. */
export type Schema = Readonly<Record<string, string>>;

/** Creates a schema's tables and fills each from its `.tbl` or `.tbl.gz` file in a folder. */
export async function loadTblFiles(
  db: { exec(script: string): Promise<unknown> },
  schema: Schema,
  folder: string,
): Promise<void> {
  const files = Object.keys(schema).map((table) => ({ table, path: findFile(folder, table) }));
  for (const { table, path } of files) {
    await db.exec(`CREATE TABLE ${table} (${schema[table]})`);
    await withProgress(`Loading ${table}`, () => db.exec(`COPY ${table} FROM ${quoteText(path)} (DELIMITER '|')`));
  }
}

function findFile(folder: string, table: string): string {
  const path = [`${table}.tbl`, `${table}.tbl.gz`].map((name) => join(folder, name)).find(existsSync);
  if (!path) throw new UsageError(`found neither ${table}.tbl nor ${table}.tbl.gz in ${folder}`);
  return path;
}
