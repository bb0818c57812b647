import { quoteText } from '../frontend/sql/syntax/spelling.ts';
import type { Database } from '../runtime/index.ts';

/** A column, and the size of its segments. */
export interface StoredColumn {
  readonly table: string;
  readonly name: string;
  readonly bytes: number;
}

/** Every column of every table that has rows. */
export async function storedColumns(db: Database): Promise<StoredColumn[]> {
  const columns: StoredColumn[] = [];
  for (const table of await tableNames(db)) {
    const sizes = await db.query(`SELECT column_name, sum(bytes) FROM sinter_storage(${quoteText(table)}) GROUP BY 1`);
    columns.push(...sizes.rows().map(([name, bytes]) => ({ table, name: String(name), bytes: Number(bytes) })));
  }
  return columns;
}

export async function tableNames(db: Database): Promise<string[]> {
  return (await db.query('SELECT table_name FROM information_schema.tables')).column('table_name').map(String);
}
