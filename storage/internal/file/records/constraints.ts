import type { TableSchema, UniqueKey } from '../../../../ir/catalog.ts';
import type { ForeignKey } from '../../../../ir/constraints.ts';
import type { ConstraintFields, ForeignKeyRecord } from './fields.ts';
import { nameFromRecord, nameToRecord } from './names.ts';

/** A list is left out if it is empty. */
const listOf = <From, To>(items: readonly From[] | undefined, convert: (item: From) => To): To[] | undefined =>
  items?.length ? items.map(convert) : undefined;

type Constraints = Omit<TableSchema, 'name' | 'columns'>;

/** The fields that have the same form in memory and in the file. */
const copied = ({ keys, checks, indexes }: Omit<Constraints, 'foreignKeys'>) => ({
  keys: keys.map(
    ({ primary, columns, name, isIndex, nullsEqual }): UniqueKey => ({ primary, columns, name, isIndex, nullsEqual }),
  ),
  checks: listOf(checks, ({ name, sql, columns }) => ({ name, sql, columns })),
  indexes: listOf(indexes, ({ name, columns, unique, expressions, whereSql, nullsEqual }) => ({
    name,
    columns,
    unique,
    expressions,
    whereSql,
    nullsEqual,
  })),
});

function withParent<Name>(key: ForeignKey | ForeignKeyRecord, table: Name) {
  const { name, columns, referenced, onDelete, onUpdate, cleared, isFull, isDeferred } = key;
  return { name, columns, table, referenced, onDelete, onUpdate, cleared, isFull, isDeferred };
}

export const constraintsToRecord = (schema: Constraints): ConstraintFields => ({
  ...copied(schema),
  foreignKeys: listOf(schema.foreignKeys, (key) => withParent(key, nameToRecord(key.table))),
});

export const constraintsFromRecord = (record: ConstraintFields): Constraints => ({
  ...copied(record),
  foreignKeys: listOf(record.foreignKeys, (key) => withParent(key, nameFromRecord(key.table))),
});
