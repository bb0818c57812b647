import type { ColumnDefinition, TableSchema, ViewInfo } from '../../../../ir/catalog.ts';
import { expected } from '../../../../ir/errors.ts';
import type { Sequence } from '../../../../ir/sequences.ts';
import { storedColumn, withPartColumns } from '../../../../ir/shredding.ts';
import {
  decimal,
  declaredType,
  isNested,
  isTypeKind,
  listOf,
  mapOf,
  type NamedEnum,
  partsOf,
  type SqlType,
  structOf,
} from '../../../../ir/types.ts';
import { tooNew } from '../faults.ts';
import type { RandomAccessFile } from '../random-access.ts';
import { constraintsFromRecord, constraintsToRecord } from './constraints.ts';
import type { ColumnRecord, EnumRecord, SchemaRecord, SequenceRecord, TypeRecord, ViewRecord } from './fields.ts';
import { compressionFromRecord, compressionToRecord } from './formats.ts';
import { nameFromRecord, nameToRecord } from './names.ts';

export const schemaToRecord = (schema: TableSchema): SchemaRecord => ({
  name: nameToRecord(schema.name),
  columns: schema.columns.filter(({ isPart }) => !isPart).map(columnToRecord),
  ...constraintsToRecord(schema),
});

export const schemaFromRecord = (record: SchemaRecord, file: RandomAccessFile): TableSchema => ({
  name: nameFromRecord(record.name),
  columns: withPartColumns(record.columns.map((column) => columnFromRecord(column, file))),
  ...constraintsFromRecord(record),
});

export const viewToRecord = ({ name, sql, columns, dependencies, searchPath }: ViewInfo): ViewRecord => ({
  name: nameToRecord(name),
  sql,
  columns: columns.map(columnToRecord),
  dependencies: dependencies.map(({ name, columns }) => ({ name: nameToRecord(name), columns })),
  ...(searchPath && { searchPath }),
});

export const viewFromRecord = (
  { name, sql, columns, dependencies, searchPath }: ViewRecord,
  file: RandomAccessFile,
): ViewInfo => ({
  name: nameFromRecord(name),
  sql,
  columns: columns.map((column) => columnFromRecord(column, file)),
  dependencies: dependencies.map(({ name, columns }) => ({ name: nameFromRecord(name), columns })),
  ...(searchPath && { searchPath }),
});

function columnToRecord(column: ColumnDefinition): ColumnRecord {
  const { name, type, notNull, defaultSql, sequence, identity, generatedSql, secondDigits, compression, shredded } =
    column;
  const record = {
    name,
    type: typeToRecord(shredded ?? type),
    notNull,
    defaultSql,
    sequence: sequence && nameToRecord(sequence),
    identity,
    generatedSql,
    secondDigits,
    ...compressionToRecord(compression),
  };
  return shredded ? { ...record, shredded: true } : record;
}

function columnFromRecord(record: ColumnRecord, file: RandomAccessFile): ColumnDefinition {
  const { name, type, notNull, defaultSql, sequence, identity, generatedSql, secondDigits, shredded } = record;
  const column = {
    name,
    type: typeFromRecord(type, file),
    notNull,
    defaultSql,
    sequence: sequence && nameFromRecord(sequence),
    identity,
    generatedSql,
    secondDigits,
    compression: compressionFromRecord(record, file),
  };
  return shredded ? storedColumn(column) : column;
}

function typeToRecord(type: SqlType): TypeRecord {
  if (type.kind === 'decimal') return { kind: type.kind, precision: type.precision, scale: type.scale };
  if (type.kind === 'varchar')
    return { kind: type.kind, length: type.length, shape: type.shape && typeToRecord(type.shape) };
  if (type.kind === 'enum') return { kind: type.kind, labels: type.labels, name: type.name && nameToRecord(type.name) };
  if (isNested(type)) {
    const names = type.kind === 'struct' ? type.fields.map(({ name }) => name) : undefined;
    return { kind: type.kind, parts: partsOf(type).map(typeToRecord), names };
  }
  const { kind, ...parameters } = type;
  // A type that gains a parameter must not lose it on the way to the file.
  parameters satisfies Record<string, never>;
  return { kind };
}

function typeFromRecord(record: TypeRecord, file: RandomAccessFile): SqlType {
  const { kind, length, precision, scale, names = [] } = record;
  if (!isTypeKind(kind)) throw tooNew(file, `the type ${JSON.stringify(kind)}`);
  if (kind === 'decimal') return decimal(expected(precision, 'precision'), expected(scale, 'scale'));
  if (kind === 'enum')
    return { kind, labels: expected(record.labels, 'labels'), name: record.name && nameFromRecord(record.name) };
  const parts = record.parts?.map((part) => typeFromRecord(part, file)) ?? [];
  if (kind === 'list') return listOf(expected(parts[0], 'element type'));
  if (kind === 'map') return mapOf(parts[0], expected(parts[1], 'value type'));
  if (kind === 'struct') return structOf(parts.map((type, i) => ({ name: names[i], type })));
  const shape = record.shape && typeFromRecord(record.shape, file);
  if (kind === 'varchar' && shape && isNested(shape)) return { kind, shape };
  return kind === 'varchar' && length !== undefined ? { kind, length } : { kind };
}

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
