import type { TableSchema, UniqueKey } from '../../../../ir/catalog.ts';
import type { ForeignKey } from '../../../../ir/constraints.ts';
import type { Sequence } from '../../../../ir/sequences.ts';
import { declaredType, isTypeKind, type NamedEnum } from '../../../../ir/types.ts';
import { tooNew } from '../faults.ts';
import type { RandomAccessFile } from '../random-access.ts';
import type { ConstraintFields, EnumRecord, ForeignKeyRecord, SequenceRecord } from './fields.ts';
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

export function sequenceToRecord({
  name,
  type,
  start,
  increment,
  min,
  max,
  cycles,
  counter,
}: Sequence): SequenceRecord {
  const { last, isCalled } = counter;
  return { name: nameToRecord(name), type: type.kind, start, increment, min, max, cycles, last, isCalled };
}

export function sequenceFromRecord(record: SequenceRecord, file: RandomAccessFile): Sequence {
  const { name, start, increment, min, max, cycles, last, isCalled } = record;
  const type = isTypeKind(record.type) && declaredType(record.type, []);
  if (!type) throw tooNew(file, `the type ${JSON.stringify(record.type)}`);
  const counter = { last, isCalled, moves: 0, storedMoves: 0 };
  return { name: nameFromRecord(name), type, start, increment, min, max, cycles, counter, identity: {} };
}

export const enumToRecord = ({ name, labels }: NamedEnum): EnumRecord => ({ name: nameToRecord(name), labels });

export const enumFromRecord = ({ name, labels }: EnumRecord): NamedEnum => ({
  kind: 'enum',
  name: nameFromRecord(name),
  labels,
});
