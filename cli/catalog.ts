import { nameOf, tokensOf } from '../frontend/sql/syntax/tokens.ts';
import type { Database } from '../runtime/index.ts';
import type { Grid } from './formats/grid.ts';

/** The name of a table in a row of `information_schema`, with only as much before it as a statement would need. */
export const SHORT_NAME = `concat_ws('.', nullif(table_catalog, current_database()),
  nullif(table_schema, CASE table_catalog WHEN current_database() THEN current_schema() ELSE 'public' END), table_name)`;

const TABLES = `
  SELECT ${SHORT_NAME} AS name, CASE table_type WHEN 'VIEW' THEN 'view' ELSE 'table' END AS kind, count(*) AS columns
  FROM information_schema.tables JOIN information_schema.columns USING (table_catalog, table_schema, table_name)
  GROUP BY ALL ORDER BY lower(name)`;

const COLUMNS = `
  SELECT ${SHORT_NAME} AS "table", column_name AS "column",
    CASE data_type WHEN 'USER-DEFINED' THEN udt_name ELSE data_type END
      || coalesce('(' || character_maximum_length || ')', '(' || numeric_precision || ',' || numeric_scale || ')', '') AS type,
    is_nullable = 'YES' AS nullable, column_default AS "default"
  FROM information_schema.columns
  WHERE lower($1) IN ('', lower(table_name), lower(${SHORT_NAME}), lower(table_schema || '.' || table_name))
  ORDER BY lower(${SHORT_NAME}), ordinal_position`;

/** The rows of a query on the catalog, which is too small to be worth compiling. */
export async function ask(db: Database, sql: string, ...parameters: string[]): Promise<Grid> {
  const result = await db.query(sql, parameters, { mode: 'interpreted', exact: true });
  return { columns: result.columns, rows: result.rows() };
}

/** The tables and views. */
export const listTables = (db: Database): Promise<Grid> => ask(db, TABLES);

/** The columns of one table or view, or of all. Each row starts with the table's name and the column's. */
export async function listColumns(db: Database, table = ''): Promise<Grid> {
  const grid = await ask(db, COLUMNS, table);
  if (grid.rows.length > 0) return grid;
  // The name may be spelt as in a statement, with quotes or a semicolon.
  const parts = [...tokensOf(table)].flatMap((token) => nameOf(token) ?? []);
  return parts.length > 0 && /[";]/.test(table) ? ask(db, COLUMNS, parts.join('.')) : grid;
}
