import { type CatalogInfo, type ColumnDefinition, foldName } from '../../../ir/catalog.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import { bareName, schemaOf } from '../../../ir/qualified-names.ts';
import { INTEGER, TYPES, VARCHAR } from '../../../ir/types.ts';
import { unknownName } from '../names/suggestions.ts';
import { type ListingColumns, listing } from './listing.ts';

const RELATION: ListingColumns<{ table: string }> = {
  table_catalog: [VARCHAR, () => 'sinter'],
  table_schema: [VARCHAR, ({ table }) => schemaOf(table)],
  table_name: [VARCHAR, ({ table }) => bareName(table)],
};

const TABLES: ListingColumns<{ table: string; kind: string }> = {
  ...RELATION,
  table_type: [VARCHAR, ({ kind }) => kind],
};

const COLUMNS: ListingColumns<ColumnDefinition & { table: string; position: number }> = {
  ...RELATION,
  column_name: [VARCHAR, ({ name }) => name],
  ordinal_position: [INTEGER, ({ position }) => position + 1],
  column_default: [VARCHAR, ({ defaultSql }) => defaultSql],
  is_nullable: [VARCHAR, ({ notNull }) => (notNull ? 'NO' : 'YES')],
  data_type: [VARCHAR, ({ type }) => TYPES[type.kind].standardName],
  character_maximum_length: [INTEGER, ({ type }) => (type.kind === 'varchar' ? type.length : null)],
  numeric_precision: [INTEGER, ({ type }) => (type.kind === 'decimal' ? type.precision : null)],
  numeric_scale: [INTEGER, ({ type }) => (type.kind === 'decimal' ? type.scale : null)],
};

/** `information_schema.tables` or `.columns`, as constant rows. */
export function informationSchema(name: string, catalog: CatalogInfo): Query {
  const relations = [
    ...catalog.tables().map(({ name: table, columns }) => ({ table, columns, kind: 'BASE TABLE' })),
    ...catalog.views().map(({ name: table, columns }) => ({ table, columns, kind: 'VIEW' })),
  ];
  if (foldName(name) === 'tables') return listing(relations, TABLES);
  if (foldName(name) !== 'columns') throw unknownName('UNDEFINED_TABLE', 'table', name, ['tables', 'columns']);
  return listing(
    relations.flatMap(({ table, columns }) => columns.map((column, position) => ({ ...column, table, position }))),
    COLUMNS,
  );
}
