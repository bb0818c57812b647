import type { CatalogInfo, TableSchema } from '../../../../../ir/catalog.ts';
import type { Check, ForeignKey } from '../../../../../ir/constraints.ts';
import { qualify, schemaOf } from '../../../../../ir/qualified-names.ts';
import { INTEGER, VARCHAR } from '../../../../../ir/types.ts';
import { keyName, keyOn, namesAt, referencedIn } from '../../../names/keys.ts';
import { naming, type SystemView, systemView, TABLE } from './subjects.ts';

interface Constraint {
  /** Qualified by its table's schema. */
  readonly name: string;
  readonly table: string;
  readonly type: 'PRIMARY KEY' | 'UNIQUE' | 'FOREIGN KEY' | 'CHECK';
  readonly columns: readonly string[];
  readonly foreignKey?: ForeignKey;
  readonly check?: Check;
}

/** A unique index is no constraint, and is listed only in `pg_indexes`. */
function constraintsOfTable(table: TableSchema): Constraint[] {
  const { keys, foreignKeys = [], checks = [] } = table;
  const constraint = (name: string, type: Constraint['type'], { columns }: { columns: readonly number[] }) => ({
    name: qualify(schemaOf(table.name), name),
    table: table.name,
    type,
    columns: namesAt(table, columns),
  });
  return [
    ...keys.flatMap((key) =>
      key.isIndex ? [] : constraint(keyName(table, key), key.primary ? 'PRIMARY KEY' : 'UNIQUE', key),
    ),
    ...foreignKeys.map((foreignKey) => ({ ...constraint(foreignKey.name, 'FOREIGN KEY', foreignKey), foreignKey })),
    ...checks.map((check) => ({ ...constraint(check.name, 'CHECK', check), check })),
  ];
}

const constraintsOf = (catalog: CatalogInfo): Constraint[] => catalog.tables().flatMap(constraintsOfTable);

/** The key that a foreign key refers to: its qualified name, and where each of the referenced columns stands in it. */
function parentKey(foreignKey: ForeignKey, catalog: CatalogInfo): { name: string; places: number[] } {
  const parent = catalog.table(foreignKey.table);
  const positions = parent ? referencedIn(parent, foreignKey) : [];
  const key = parent && keyOn(parent.keys, positions);
  return {
    name: qualify(schemaOf(foreignKey.table), key ? keyName(parent, key) : ''),
    places: foreignKey.referenced.map((_, at) => key?.columns.indexOf(positions[at]) ?? 0),
  };
}

const keyColumnsOf = (catalog: CatalogInfo) =>
  constraintsOf(catalog).flatMap(({ name, table, columns, check, foreignKey }) => {
    const places = foreignKey && parentKey(foreignKey, catalog).places;
    return check ? [] : columns.map((column, at) => ({ name, table, column, at, place: places?.[at] }));
  });

/** A foreign key counts as using the columns that it refers to. */
const usedColumnsOf = (catalog: CatalogInfo) =>
  constraintsOf(catalog).flatMap(({ name, table, columns, foreignKey }) =>
    (foreignKey?.referenced ?? columns).map((column) => ({ name, table: foreignKey?.table ?? table, column })),
  );

const referencesOf = (catalog: CatalogInfo) =>
  constraintsOf(catalog).flatMap(({ name, foreignKey }) =>
    foreignKey ? { ...foreignKey, name, key: parentKey(foreignKey, catalog).name } : [],
  );

const NAME = naming<{ name: string }>('constraint', ({ name }) => name);

export const CONSTRAINT_VIEWS: Readonly<Record<string, SystemView>> = {
  table_constraints: systemView(constraintsOf, { ...NAME, ...TABLE, constraint_type: [VARCHAR, ({ type }) => type] }),
  key_column_usage: systemView(keyColumnsOf, {
    ...NAME,
    ...TABLE,
    column_name: [VARCHAR, ({ column }) => column],
    ordinal_position: [INTEGER, ({ at }) => at + 1],
    position_in_unique_constraint: [INTEGER, ({ place }) => (place === undefined ? null : place + 1)],
  }),
  constraint_column_usage: systemView(usedColumnsOf, {
    ...TABLE,
    column_name: [VARCHAR, ({ column }) => column],
    ...NAME,
  }),
  referential_constraints: systemView(referencesOf, {
    ...NAME,
    ...naming<{ key: string }>('unique_constraint', ({ key }) => key),
    match_option: [VARCHAR, ({ isFull }) => (isFull ? 'FULL' : 'NONE')],
    update_rule: [VARCHAR, ({ onUpdate }) => onUpdate.toUpperCase()],
    delete_rule: [VARCHAR, ({ onDelete }) => onDelete.toUpperCase()],
  }),
  check_constraints: systemView((catalog) => constraintsOf(catalog).filter(({ check }) => check), {
    ...NAME,
    check_clause: [VARCHAR, ({ check }) => check?.sql],
  }),
};
