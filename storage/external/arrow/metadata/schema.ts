import { TYPE_KEY } from '../../interchange/recorded-types.ts';

/** A type in the words of Arrow's schema, which the types of Flechette and of `apache-arrow` keep to as well. */
export interface DeclaredType {
  readonly typeId: number;
  readonly bitWidth?: number;
  readonly signed?: boolean;
  readonly isSigned?: boolean;
  readonly precision?: number;
  readonly scale?: number;
  readonly unit?: number;
  readonly timezone?: string | null;
  /** Flechette has the first for either of the others. */
  readonly stride?: number;
  readonly byteWidth?: number;
  readonly listSize?: number;
  readonly mode?: number;
  readonly typeIds?: ArrayLike<number>;
  readonly children?: readonly DeclaredField[] | null;
  readonly dictionary?: DeclaredType;
  readonly indices?: DeclaredType;
  readonly id?: number | bigint;
}

export interface DeclaredField {
  readonly name: string;
  readonly type: DeclaredType;
  readonly metadata?: ReadonlyMap<string, string> | null;
}

/** The numbers by which the schema names the types. */
export const TYPE_IDS = {
  null: 1,
  int: 2,
  float: 3,
  binary: 4,
  utf8: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  time: 9,
  timestamp: 10,
  interval: 11,
  list: 12,
  struct: 13,
  union: 14,
  fixedBinary: 15,
  fixedList: 16,
  map: 17,
  duration: 18,
  largeBinary: 19,
  largeUtf8: 20,
  largeList: 21,
  runs: 22,
  binaryView: 23,
  utf8View: 24,
  listView: 25,
  largeListView: 26,
};

export type IntType = { readonly kind: 'int'; readonly width: number; readonly isSigned: boolean };

/** Types whose values take `width` bytes each. A unit of time is 10^-`digits` seconds. */
export type FixedType =
  | IntType
  | { readonly kind: 'float' | 'date' | 'interval' | 'fixedBinary'; readonly width: number }
  | { readonly kind: 'decimal'; readonly width: number; readonly precision: number; readonly scale: number }
  | { readonly kind: 'time' | 'duration'; readonly width: number; readonly digits: number }
  | { readonly kind: 'timestamp'; readonly width: 8; readonly digits: number; readonly hasZone: boolean };

export type FlatType =
  | FixedType
  | { readonly kind: 'null' | 'bool' }
  | { readonly kind: 'bytes'; readonly isText: boolean; readonly offsetWidth: number }
  | { readonly kind: 'views'; readonly isText: boolean };

export type NestedType = { readonly children: readonly ArrowField[] } & (
  | { readonly kind: 'list' | 'listView' | 'map'; readonly offsetWidth: number }
  | { readonly kind: 'fixedList'; readonly size: number }
  | { readonly kind: 'struct' | 'runs' }
  | { readonly kind: 'union'; readonly isDense: boolean; readonly typeIds: readonly number[] }
);

export interface DictionaryType {
  readonly kind: 'dictionary';
  readonly id: string;
  readonly codes: IntType;
  readonly entries: ArrowField;
}

/** A type whose parameters have been checked. */
export type ArrowType = FlatType | NestedType | DictionaryType;

export interface ArrowField {
  readonly name: string;
  readonly type: ArrowType;
  /** The kind of type that Sinter's writer has recorded for it. */
  readonly recorded: string | undefined;
}

/** Of the 16 bytes of a view, these can hold the value itself. */
export const [VIEW_BYTES, INLINE_BYTES] = [16, 12];

function among<T>(value: T | undefined, ...allowed: T[]): T {
  if (value !== undefined && allowed.includes(value)) return value;
  throw new Error(`a type has the parameter ${value}`);
}

function counted(value = -1): number {
  if (value < 0) throw new Error(`a type has the size ${value}`);
  return value;
}

const intOf = ({ bitWidth, signed, isSigned }: DeclaredType): IntType => ({
  kind: 'int',
  width: among(bitWidth, 8, 16, 32, 64) / 8,
  isSigned: Boolean(signed ?? isSigned),
});

function flatTypeOf(declared: DeclaredType): FlatType | undefined {
  const { typeId, bitWidth, precision = 0, scale = 0, unit } = declared;
  const digits = () => 3 * among(unit, 0, 1, 2, 3);
  switch (typeId) {
    case TYPE_IDS.null:
      return { kind: 'null' };
    case TYPE_IDS.bool:
      return { kind: 'bool' };
    case TYPE_IDS.int:
      return intOf(declared);
    case TYPE_IDS.float:
      return { kind: 'float', width: 2 << among(precision, 0, 1, 2) };
    case TYPE_IDS.decimal:
      return { kind: 'decimal', width: among(bitWidth, 32, 64, 128, 256) / 8, precision, scale };
    case TYPE_IDS.date:
      return { kind: 'date', width: 4 << among(unit, 0, 1) };
    case TYPE_IDS.time:
      return { kind: 'time', width: among(bitWidth, 32, 64) / 8, digits: digits() };
    case TYPE_IDS.timestamp:
      return { kind: 'timestamp', width: 8, digits: digits(), hasZone: Boolean(declared.timezone) };
    case TYPE_IDS.duration:
      return { kind: 'duration', width: 8, digits: digits() };
    case TYPE_IDS.interval:
      return { kind: 'interval', width: 4 << among(unit, 0, 1, 2) };
    case TYPE_IDS.fixedBinary:
      return { kind: 'fixedBinary', width: counted(declared.byteWidth ?? declared.stride) };
    case TYPE_IDS.binary:
    case TYPE_IDS.utf8:
      return { kind: 'bytes', isText: typeId === TYPE_IDS.utf8, offsetWidth: 4 };
    case TYPE_IDS.largeBinary:
    case TYPE_IDS.largeUtf8:
      return { kind: 'bytes', isText: typeId === TYPE_IDS.largeUtf8, offsetWidth: 8 };
    case TYPE_IDS.binaryView:
    case TYPE_IDS.utf8View:
      return { kind: 'views', isText: typeId === TYPE_IDS.utf8View };
    default:
      return undefined;
  }
}

function nestedTypeOf(declared: DeclaredType): NestedType {
  const { typeId } = declared;
  const children = (declared.children ?? []).map(fieldOf);
  const { length } = children;
  if (typeId === TYPE_IDS.struct) return { kind: 'struct', children };
  if (typeId === TYPE_IDS.union) {
    const typeIds = declared.typeIds?.length ? Array.from(declared.typeIds) : [...children.keys()];
    if (typeIds.length !== length) throw new Error('a union miscounts its types');
    return { kind: 'union', children, isDense: among(declared.mode, 0, 1) === 1, typeIds };
  }
  if (!Object.values(TYPE_IDS).includes(typeId)) throw new Error(`the type ${typeId} is unknown`);
  if (length !== (typeId === TYPE_IDS.runs ? 2 : 1)) throw new Error(`a nested type has ${length} children`);
  const first = children[0].type;
  switch (typeId) {
    case TYPE_IDS.runs:
      if (first.kind !== 'int') throw new Error('the ends of runs are no integers');
      return { kind: 'runs', children };
    case TYPE_IDS.fixedList:
      return { kind: 'fixedList', children, size: counted(declared.listSize ?? declared.stride) };
    case TYPE_IDS.map:
      if (first.kind !== 'struct' || first.children.length !== 2) throw new Error('the entries of a map are no pairs');
      return { kind: 'map', children, offsetWidth: 4 };
  }
  const isLarge = typeId === TYPE_IDS.largeList || typeId === TYPE_IDS.largeListView;
  return { kind: typeId >= TYPE_IDS.listView ? 'listView' : 'list', children, offsetWidth: isLarge ? 8 : 4 };
}

/** Throws an Error if the field's type makes no sense. */
export function fieldOf(declared: DeclaredField): ArrowField {
  const { name, type, metadata } = declared;
  const recorded = metadata?.get(TYPE_KEY);
  if (!type.dictionary || !type.indices) return { name, recorded, type: flatTypeOf(type) ?? nestedTypeOf(type) };
  const entries = fieldOf({ name, metadata, type: type.dictionary });
  return { name, recorded, type: { kind: 'dictionary', id: String(type.id), codes: intOf(type.indices), entries } };
}
