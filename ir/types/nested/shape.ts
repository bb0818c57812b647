import { SinterError } from '../../errors.ts';
import type { ListType, MapType, NestedType, SqlType, StructField, StructType } from '../sql-type.ts';

/** How many lists, structs and maps may lie within each other. */
export const MAX_NESTING = 32;

export const isNested = (type: SqlType): type is NestedType =>
  type.kind === 'list' || type.kind === 'struct' || type.kind === 'map';

/** The types that a type is made of. */
export function partsOf(type: SqlType): readonly SqlType[] {
  if (type.kind === 'struct') return type.fields.map((field) => field.type);
  return type.kind === 'list' ? [type.element] : type.kind === 'map' ? [type.key, type.value] : [];
}

const depths = new WeakMap<SqlType, number>();

export function nestingOf(type: SqlType): number {
  if (!isNested(type)) return 0;
  const depth = depths.get(type) ?? 1 + partsOf(type).reduce((most, part) => Math.max(most, nestingOf(part)), 0);
  depths.set(type, depth);
  return depth;
}

function checked<Type extends NestedType>(type: Type): Type {
  if (nestingOf(type) <= MAX_NESTING) return type;
  throw new SinterError('UNSUPPORTED', `a type that is nested more than ${MAX_NESTING} levels deep is not supported`);
}

export const listOf = (element: SqlType): ListType => checked({ kind: 'list', element });

export const mapOf = (key: SqlType, value: SqlType): MapType => checked({ kind: 'map', key, value });

/** The names of the fields are all empty, as those of ROW are, or else differ in more than their case. */
export function structOf(fields: readonly StructField[]): StructType {
  const names = new Set<string>();
  for (const { name } of isRow({ fields }) ? [] : fields) {
    if (names.has(name.toLowerCase())) throw new SinterError('DUPLICATE_NAME', `the field "${name}" appears twice`);
    names.add(name.toLowerCase());
  }
  return checked({ kind: 'struct', fields });
}

/** Whether a struct's fields have only their positions. */
export const isRow = ({ fields }: Pick<StructType, 'fields'>): boolean =>
  fields.length > 0 && fields.every(({ name }) => name === '');

const entries = new WeakMap<MapType, StructType>();

/** What a list is a list of. A map is one of structs with a key and a value. */
export function elementTypeOf(type: MapType): StructType;
export function elementTypeOf(type: ListType | MapType): SqlType;
export function elementTypeOf(type: ListType | MapType): SqlType {
  if (type.kind === 'list') return type.element;
  const entry = entries.get(type) ?? {
    kind: 'struct',
    fields: [
      { name: 'key', type: type.key },
      { name: 'value', type: type.value },
    ],
  };
  entries.set(type, entry);
  return entry;
}

/** The type of the element at a position. */
export const typeAt = (type: NestedType, index: number): SqlType =>
  type.kind === 'struct' ? type.fields[index].type : elementTypeOf(type);

/** A type of the same shape, with other parts; the very same object if none changed. */
export function mapParts(type: SqlType, change: (part: SqlType, index: number) => SqlType): SqlType {
  const before = partsOf(type);
  const parts = before.map(change);
  if (parts.every((part, i) => part === before[i])) return type;
  if (type.kind === 'struct') return structOf(type.fields.map(({ name }, i) => ({ name, type: parts[i] })));
  return type.kind === 'list' ? listOf(parts[0]) : mapOf(parts[0], parts[1]);
}
