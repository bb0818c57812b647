import type { Database } from '../../runtime/index.ts';
import { ask, SHORT_NAME } from '../catalog.ts';
import { type DatabaseOptions, forLooking, withDatabase } from '../database.ts';
import { formatGrid, type OutputFormat } from '../formats/formats.ts';
import { printLines } from '../terminal/output.ts';

interface InspectOptions extends DatabaseOptions {
  readonly format: OutputFormat;
}

const TABLES = `SELECT ${SHORT_NAME} FROM information_schema.tables WHERE table_type = 'BASE TABLE' ORDER BY 1`;

/** A column's formats are listed by their share of its rows. A table without rows has no segments to join. */
const SUMMARY = `
  SELECT ${SHORT_NAME}, c.column_name, string_agg(format, '; ' ORDER BY format_rows DESC, format) AS format,
    coalesce(sum(format_rows), 0)::BIGINT AS rows, coalesce(sum(format_bytes), 0)::BIGINT AS bytes,
    round(8.0 * sum(format_bytes) / sum(format_rows), 2) AS bits_per_row,
    round(1.0 * sum(plain_bytes) / nullif(sum(format_bytes), 0), 2) AS ratio
  FROM information_schema.columns c LEFT JOIN (
    SELECT column_name, format, sum(rows) AS format_rows, sum(bytes) AS format_bytes, sum(plain_bytes) AS plain_bytes
    FROM sinter_storage($1) GROUP BY column_name, format
  ) s ON s.column_name = c.column_name
  WHERE lower($1) IN (lower(${SHORT_NAME}), lower(table_schema || '.' || table_name))
  GROUP BY 1, c.column_name, ordinal_position ORDER BY ordinal_position`;

const COLUMNS = [
  ...['table_name', 'column_name', 'format'].map((name) => ({ name, type: 'VARCHAR' })),
  ...['rows', 'bytes'].map((name) => ({ name, type: 'BIGINT' })),
  ...['bits_per_row', 'ratio'].map((name) => ({ name, type: 'DOUBLE' })),
];

async function summaryOf(db: Database, table: string | undefined) {
  const rows = [];
  for (const [name] of table === undefined ? (await ask(db, TABLES)).rows : [[table]])
    rows.push(...(await ask(db, SUMMARY, String(name))).rows);
  return { columns: COLUMNS, rows };
}

/** `sinter inspect`: sums up `sinter_storage` by column. */
export async function inspect(table: string | undefined, options: InspectOptions): Promise<void> {
  const summary = await withDatabase(forLooking(options), (db) => summaryOf(db, table));
  await printLines(await formatGrid(summary, options.format));
}
