import { quoteName, spellName } from '../../frontend/sql/syntax/spelling.ts';
import type { Database, Value } from '../../runtime/index.ts';
import { messageOf } from '../page/failures.ts';

/** A column, and how it is stored. That of a view has no rows. */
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
  /** With its database and its schema, where they are needed. */
  readonly name: string;
  /** The same as SQL spells it. */
  readonly sql: string;
  readonly kind: 'table' | 'view';
  /** It is gone after a reload. */
  readonly isTemporary: boolean;
  /** A view's are not counted. */
  readonly rows: number | undefined;
  readonly columns: readonly ColumnSummary[];
  /** Why its columns are not known, as when a view's file is gone. */
  readonly failure?: string;
}

/** A database or a schema that goes without saying is NULL. */
const TABLES = `
  SELECT table_type, commit_action IS NOT NULL,
    CASE WHEN NOT is_near THEN table_catalog END,
    CASE WHEN NOT is_near OR table_schema IS DISTINCT FROM current_schema() THEN table_schema END,
    table_name
  FROM (SELECT *, table_catalog = current_database() AS is_near FROM information_schema.tables)`;

const STORAGE = `
  SELECT column_name, layout, sum(rows), sum(bytes), sum(plain_bytes) FROM sinter_storage($1)
  GROUP BY column_name, layout ORDER BY sum(rows) DESC`;

/** A view of a URL must not keep the page waiting. */
const VIEW_PATIENCE_MS = 5000;

const ask = async (db: Database, sql: string, parameters: string[] = [], signal?: AbortSignal): Promise<Value[][]> =>
  (await db.query(sql, parameters, { mode: 'interpreted', signal })).rows();

/** The database's tables, the largest first, and then its views. */
export async function summarise(db: Database): Promise<TableSummary[]> {
  const tables: TableSummary[] = [];
  for (const [type, isTemporary, ...path] of await ask(db, TABLES)) {
    const kind = type === 'VIEW' ? 'view' : 'table';
    const parts = path.filter((part) => part !== null).map(String);
    const names = {
      name: parts.join('.'),
      sql: parts.map(spellName).join('.'),
      kind,
      isTemporary: isTemporary === true,
    } as const;
    try {
      tables.push({ ...names, ...(await contentsOf(db, parts, kind === 'view')) });
    } catch (error) {
      tables.push({ ...names, rows: undefined, columns: [], failure: messageOf(error) });
    }
  }
  return tables.sort((a, b) => (b.rows ?? -1) - (a.rows ?? -1));
}

async function contentsOf(db: Database, parts: readonly string[], isView: boolean) {
  const sql = parts.map(quoteName).join('.');
  const described = await ask(db, `DESCRIBE ${sql}`, [], isView ? AbortSignal.timeout(VIEW_PATIENCE_MS) : undefined);
  const storage = isView ? [] : await ask(db, STORAGE, [parts.join('.')]);
  const columns = described.map(([name, type]): ColumnSummary => {
    const layouts = storage.filter(([column]) => column === name);
    const [rows, bytes, plainBytes] = [2, 3, 4].map((at) => layouts.reduce((sum, row) => sum + Number(row[at]), 0));
    return {
      name: String(name),
      type: String(type),
      format: String(layouts.at(0)?.[1] ?? ''),
      rows,
      bytes,
      plainBytes,
    };
  });
  return { columns, rows: isView ? undefined : Number((await ask(db, `SELECT count(*) FROM ${sql}`))[0][0]) };
}
