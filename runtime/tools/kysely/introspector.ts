import {
  type ColumnMetadata,
  type DatabaseIntrospector,
  type Kysely,
  type SchemaMetadata,
  sql,
  type TableMetadata,
} from 'kysely';

const KYSELY_TABLES = ['kysely_migration', 'kysely_migration_lock'];

const SCHEMAS = sql<SchemaMetadata>`
  SELECT schema_name AS name FROM information_schema.schemata WHERE catalog_name = current_database() ORDER BY 1`;

const COLUMNS = sql<ColumnMetadata & { schema: string; table: string; isView: boolean }>`
  SELECT table_schema AS schema, table_name AS table, table_type = 'VIEW' AS "isView", column_name AS name,
    udt_name AS "dataType", udt_schema AS "dataTypeSchema", is_nullable = 'YES' AS "isNullable",
    column_default IS NOT NULL AS "hasDefaultValue",
    is_identity = 'YES' OR coalesce(column_default LIKE 'nextval(%', false) AS "isAutoIncrementing"
  FROM information_schema.tables JOIN information_schema.columns USING (table_catalog, table_schema, table_name)
  WHERE table_catalog = current_database()
  ORDER BY table_schema, table_name, ordinal_position`;

/** Describes the tables and views, with PostgreSQL's names for the types. */
export class SinterIntrospector implements DatabaseIntrospector {
  readonly #db: Kysely<unknown>;

  constructor(db: Kysely<unknown>) {
    this.#db = db.withoutPlugins();
  }

  async getSchemas(): Promise<SchemaMetadata[]> {
    return (await SCHEMAS.execute(this.#db)).rows;
  }

  async getTables({ withInternalKyselyTables = false } = {}): Promise<TableMetadata[]> {
    const tables: (TableMetadata & { isForeign: boolean })[] = [];
    for (const { schema, table: name, isView, ...column } of (await COLUMNS.execute(this.#db)).rows) {
      const last = tables.at(-1);
      if (last?.name === name && last.schema === schema) last.columns.push(column);
      else tables.push({ name, schema, isView, isForeign: false, columns: [column] });
    }
    return tables.filter(({ name }) => withInternalKyselyTables || !KYSELY_TABLES.includes(name));
  }

  async getMetadata(options?: { withInternalKyselyTables: boolean }): Promise<{ tables: TableMetadata[] }> {
    return { tables: await this.getTables(options) };
  }
}
