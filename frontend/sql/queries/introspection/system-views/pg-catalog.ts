import type { CatalogInfo, TableSchema } from '../../../../../ir/catalog.ts';
import type { TableIndex } from '../../../../../ir/constraints.ts';
import { bareName, schemaOf } from '../../../../../ir/qualified-names.ts';
import { BOOLEAN, INTEGER, VARCHAR } from '../../../../../ir/types.ts';
import { indexOfKey, namesAt } from '../../../names/keys.ts';
import { spelledName } from '../../../names/objects.ts';
import { spellName } from '../../../syntax/spelling.ts';
import { type SystemView, schemasOf, systemView } from './subjects.ts';

// An `oid` is a place in a list. It joins these views within one query, and means nothing beyond that.

const enumsOf = (catalog: CatalogInfo) => catalog.enums().map((type, at) => ({ ...type, oid: at + 1 }));

/** Each key has an index too. */
const indexesOf = (table: TableSchema): TableIndex[] => [
  ...table.keys.map((key) => indexOfKey(table, key)),
  ...(table.indexes ?? []),
];

function definitionOf(
  { name, unique, columns, expressions, nullsEqual, whereSql }: TableIndex,
  table: TableSchema,
): string {
  const parts = expressions ?? namesAt(table, columns).map(spellName);
  return [
    `CREATE ${unique ? 'UNIQUE ' : ''}INDEX ${spellName(name)} ON ${spelledName(table.name, { isFull: true })}`,
    `USING btree (${parts.join(', ')})`,
    ...(nullsEqual ? ['NULLS NOT DISTINCT'] : []),
    ...(whereSql ? [`WHERE ${whereSql}`] : []),
  ].join(' ');
}

/** What `information_schema` leaves out, and what programs are used to asking PostgreSQL. */
export const PG_CATALOG: Readonly<Record<string, SystemView>> = {
  pg_namespace: systemView((catalog) => schemasOf(catalog).map((name, at) => ({ name, at })), {
    oid: [INTEGER, ({ at }) => at + 1],
    nspname: [VARCHAR, ({ name }) => name],
  }),
  pg_tables: systemView((catalog) => catalog.tables().map((table) => ({ table })), {
    schemaname: [VARCHAR, ({ table }) => schemaOf(table.name)],
    tablename: [VARCHAR, ({ table }) => bareName(table.name)],
    hasindexes: [BOOLEAN, ({ table }) => Number(indexesOf(table).length > 0)],
  }),
  pg_views: systemView((catalog) => catalog.views(), {
    schemaname: [VARCHAR, ({ name }) => schemaOf(name)],
    viewname: [VARCHAR, ({ name }) => bareName(name)],
    definition: [VARCHAR, ({ sql }) => sql],
  }),
  pg_indexes: systemView(
    (catalog) => catalog.tables().flatMap((table) => indexesOf(table).map((index) => ({ table, index }))),
    {
      schemaname: [VARCHAR, ({ table }) => schemaOf(table.name)],
      tablename: [VARCHAR, ({ table }) => bareName(table.name)],
      indexname: [VARCHAR, ({ index }) => index.name],
      indexdef: [VARCHAR, ({ index, table }) => definitionOf(index, table)],
    },
  ),
  pg_type: systemView(enumsOf, {
    oid: [INTEGER, ({ oid }) => oid],
    typname: [VARCHAR, ({ name }) => bareName(name)],
    typnamespace: [INTEGER, ({ name, catalog }) => schemasOf(catalog).indexOf(schemaOf(name)) + 1],
    typtype: [VARCHAR, () => 'e'],
  }),
  pg_enum: systemView(
    (catalog) => enumsOf(catalog).flatMap(({ oid, labels }) => labels.map((label, at) => ({ oid, label, at }))),
    {
      enumtypid: [INTEGER, ({ oid }) => oid],
      enumsortorder: [INTEGER, ({ at }) => at + 1],
      enumlabel: [VARCHAR, ({ label }) => label],
    },
  ),
};
