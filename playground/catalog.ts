import { quoteName } from '../frontend/sql/syntax/spelling.ts';
import type { Database } from '../runtime/index.ts';

/** How a column is stored. */
export interface ColumnSummary {
  readonly name: string;
  readonly type: string;
  /** The format of most of its rows. */
  readonly format: string;
  readonly rows: number;
  readonly bytes: number;
  readonly plainBytes: number;
}

export interface TableSummary {
  readonly name: string;
  readonly rows: number;
  readonly columns: readonly ColumnSummary[];
}

const TABLES = "SELECT table_name FROM information_schema.tables WHERE table_type = 'BASE TABLE'";

const COLUMNS = `
  SELECT c.column_name, data_type, layout, sum(rows), sum(bytes), sum(plain_bytes)
  FROM information_schema.columns c LEFT JOIN sinter_storage($1) s ON s.column_name = c.column_name
  WHERE table_name = $1
  GROUP BY c.ordinal_position, c.column_name, data_type, layout
  ORDER BY c.ordinal_position, sum(rows) DESC`;

/** The database's tables, the largest first. */
export async function summarise(db: Database): Promise<TableSummary[]> {
  const tables: TableSummary[] = [];
  for (const name of (await db.query(TABLES, [], { mode: 'interpreted' })).column('table_name').map(String)) {
    const columns = await columnsOf(db, name);
    const count = await db.query(`SELECT count(*) AS n FROM ${quoteName(name)}`, [], { mode: 'interpreted' });
    tables.push({ name, rows: Number(count.column('n')[0]), columns });
  }
  return tables.sort((a, b) => b.rows - a.rows);
}

async function columnsOf(db: Database, table: string): Promise<ColumnSummary[]> {
  const columns = new Map<string, ColumnSummary>();
  for (const [name, type, format, ...sums] of (await db.query(COLUMNS, [table], { mode: 'interpreted' })).rows()) {
    const [rows, bytes, plainBytes] = sums.map(Number);
    const first = { name: String(name), type: String(type), format: String(format ?? '') };
    const sum = columns.get(first.name) ?? { ...first, rows: 0, bytes: 0, plainBytes: 0 };
    columns.set(sum.name, {
      ...sum,
      rows: sum.rows + rows,
      bytes: sum.bytes + bytes,
      plainBytes: sum.plainBytes + plainBytes,
    });
  }
  return [...columns.values()];
}
