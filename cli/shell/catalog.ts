import type { Database } from '../../runtime/index.ts';
import type { Grid } from '../formats/grid.ts';

/** A table's name, with its schema where that is needed. */
const NAME =
  "CASE WHEN table_schema IN ('public', 'pg_temp') THEN table_name ELSE table_schema || '.' || table_name END";

const TABLES = `
  SELECT ${NAME} AS name, CASE table_type WHEN 'VIEW' THEN 'view' ELSE 'table' END AS kind, count(*) AS columns
  FROM information_schema.tables JOIN information_schema.columns USING (table_catalog, table_schema, table_name)
  GROUP BY table_schema, table_name, table_type ORDER BY lower(${NAME})`;

const COLUMNS = `
  SELECT ${NAME} AS "table", column_name AS "column",
    data_type || coalesce('(' || character_maximum_length || ')', '(' || numeric_precision || ',' || numeric_scale || ')', '')
      AS type,
    is_nullable = 'YES' AS nullable, column_default AS "default"
  FROM information_schema.columns WHERE lower($1) IN ('', lower(table_name), lower(table_schema || '.' || table_name))
  ORDER BY lower(${NAME}), ordinal_position`;

async function ask(db: Database, sql: string, ...parameters: string[]): Promise<Grid> {
  const result = await db.query(sql, parameters, { mode: 'interpreted', exact: true });
  return { columns: result.columns, rows: result.rows() };
}

/** The tables and views. */
export const listTables = (db: Database): Promise<Grid> => ask(db, TABLES);

/** The columns of one table or view, or of all. Each row starts with the table's name and the column's. */
export const listColumns = (db: Database, table = ''): Promise<Grid> => ask(db, COLUMNS, table);
