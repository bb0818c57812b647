import type { CatalogInfo, ColumnDefinition } from '../../../../../ir/catalog.ts';
import { bareName, schemaOf } from '../../../../../ir/qualified-names.ts';
import type { Sequence } from '../../../../../ir/sequences.ts';
import { INTEGER, type SqlType, TYPES, VARCHAR } from '../../../../../ir/types.ts';
import { CONSTRAINT_VIEWS } from './constraints.ts';
import { naming, type SystemView, schemasOf, systemView, TABLE, yesOrNo } from './subjects.ts';

const relationsOf = (catalog: CatalogInfo) => [
  ...catalog.tables().map(({ name: table, columns }) => ({ table, columns, kind: 'BASE TABLE' })),
  ...catalog.views().map(({ name: table, columns }) => ({ table, columns, kind: 'VIEW' })),
];

const columnsOf = (catalog: CatalogInfo): (ColumnDefinition & { table: string; position: number })[] =>
  relationsOf(catalog).flatMap(({ table, columns }) =>
    columns.map((column, position) => ({ ...column, table, position })),
  );

/** PostgreSQL's own names for types, where they are not Sinter's. */
const INNER_NAMES: Partial<Record<SqlType['kind'], string>> = {
  bigint: 'int8',
  blob: 'bytea',
  boolean: 'bool',
  decimal: 'numeric',
  double: 'float8',
  integer: 'int4',
  real: 'float4',
  smallint: 'int2',
};

function innerName(type: SqlType): string {
  if (type.kind === 'list') return `_${innerName(type.element).replace(/^_/, '')}`;
  if (type.kind === 'enum' && type.name) return bareName(type.name);
  return type.kind === 'varchar' && type.length === undefined ? 'text' : (INNER_NAMES[type.kind] ?? type.kind);
}

function schemaOfType(type: SqlType): string {
  if (type.kind === 'list') return schemaOfType(type.element);
  return type.kind === 'enum' && type.name ? schemaOf(type.name) : 'pg_catalog';
}

const IDENTITIES = { always: 'ALWAYS', default: 'BY DEFAULT' };

/** The views of `information_schema`, with the most used of the standard's columns. */
export const INFORMATION_SCHEMA: Readonly<Record<string, SystemView>> = {
  schemata: systemView((catalog) => schemasOf(catalog).map((name) => ({ name })), {
    catalog_name: [VARCHAR, ({ catalog }) => catalog.database],
    schema_name: [VARCHAR, ({ name }) => name],
  }),
  tables: systemView(relationsOf, {
    ...TABLE,
    table_type: [VARCHAR, ({ kind }) => kind],
    commit_action: [VARCHAR, ({ catalog, table }) => (catalog.isTemporary(table) ? 'PRESERVE' : null)],
  }),
  views: systemView((catalog) => catalog.views().map(({ name: table, sql }) => ({ table, sql })), {
    ...TABLE,
    view_definition: [VARCHAR, ({ sql }) => sql],
  }),
  columns: systemView(columnsOf, {
    ...TABLE,
    column_name: [VARCHAR, ({ name }) => name],
    ordinal_position: [INTEGER, ({ position }) => position + 1],
    column_default: [VARCHAR, ({ defaultSql }) => defaultSql],
    is_nullable: [VARCHAR, ({ notNull }) => yesOrNo(!notNull)],
    data_type: [VARCHAR, ({ type }) => TYPES[type.kind].standardName],
    character_maximum_length: [INTEGER, ({ type }) => (type.kind === 'varchar' ? type.length : null)],
    numeric_precision: [INTEGER, ({ type }) => (type.kind === 'decimal' ? type.precision : null)],
    numeric_scale: [INTEGER, ({ type }) => (type.kind === 'decimal' ? type.scale : null)],
    datetime_precision: [
      INTEGER,
      ({ type: { kind }, secondDigits }) =>
        secondDigits ?? (kind === 'date' ? 0 : /^time|^interval/.test(kind) ? 6 : null),
    ],
    udt_schema: [VARCHAR, ({ type }) => schemaOfType(type)],
    udt_name: [VARCHAR, ({ type }) => innerName(type)],
    is_identity: [VARCHAR, ({ identity }) => yesOrNo(identity)],
    identity_generation: [VARCHAR, ({ identity }) => identity && IDENTITIES[identity]],
  }),
  sequences: systemView((catalog) => catalog.sequences(), {
    ...naming<Sequence>('sequence', ({ name }) => name),
    data_type: [VARCHAR, ({ type }) => TYPES[type.kind].standardName],
    start_value: [VARCHAR, ({ start }) => `${start}`],
    minimum_value: [VARCHAR, ({ min }) => `${min}`],
    maximum_value: [VARCHAR, ({ max }) => `${max}`],
    increment: [VARCHAR, ({ increment }) => `${increment}`],
    cycle_option: [VARCHAR, ({ cycles }) => yesOrNo(cycles)],
  }),
  ...CONSTRAINT_VIEWS,
};
