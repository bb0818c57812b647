import type { FileColumn } from '../../../ir/files.ts';
import type { Datum } from '../../../ir/scalar.ts';
import { blobOf } from '../../../ir/types/forms/blob.ts';
import { packInterval } from '../../../ir/types/time/interval.ts';
import {
  BIGINT,
  BLOB,
  BOOLEAN,
  DATE,
  DOUBLE,
  decimal,
  descriptionOf,
  INTEGER,
  INTERVAL,
  listOf,
  MILLIS_PER_DAY,
  mapOf,
  partsOf,
  REAL,
  SMALLINT,
  type SqlType,
  structOf,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  TINYINT,
  VARCHAR,
} from '../../../ir/types.ts';
import { decimalDecoding, durationFrom, halfFloatOf, microsFrom } from '../interchange/decoding.ts';
import { distinctNames } from '../interchange/names.ts';
import { recordedJson, recordedType } from '../interchange/recorded-types.ts';
import { jsonTypeOf } from '../json/text.ts';
import type { ArrowField, FixedType, IntType } from './metadata/schema.ts';

/** How the values of a type of fixed width become those of a SQL type. */
export interface FixedDecoding {
  readonly type: SqlType;
  decode(view: DataView, at: number): Datum;
}

/** By their bytes. */
const SIGNED_TYPES: Readonly<Record<number, SqlType>> = {
  1: TINYINT,
  2: SMALLINT,
  4: INTEGER,
  8: BIGINT,
  16: decimal(20, 0),
};

/** A signed little-endian integer of any size. */
function signedAt(view: DataView, at: number, size: number): number | bigint {
  if (size <= 4) return size === 1 ? view.getInt8(at) : size === 2 ? view.getInt16(at, true) : view.getInt32(at, true);
  let value = view.getBigInt64(at + size - 8, true);
  for (let word = size - 16; word >= 0; word -= 8) value = (value << 64n) | view.getBigUint64(at + word, true);
  return value;
}

export function integerAt(view: DataView, at: number, { width, isSigned }: IntType): number | bigint {
  const value = signedAt(view, at, width);
  if (isSigned || value >= 0) return value;
  return typeof value === 'bigint' ? BigInt.asUintN(64, value) : value + 2 ** (8 * width);
}

/** Months; days and milliseconds; or months, days and nanoseconds. */
function intervalDecoding(width: number, onRounding: () => void): FixedDecoding {
  const ofNanos = durationFrom(9, onRounding);
  const decode = (view: DataView, at: number): bigint => {
    const first = view.getInt32(at, true);
    if (width === 4) return packInterval({ months: first, days: 0, micros: 0n });
    const second = view.getInt32(at + 4, true);
    if (width === 8) return packInterval({ months: 0, days: first, micros: 1000n * BigInt(second) });
    return ofNanos(view.getBigInt64(at + 8, true), first, second);
  };
  return { type: INTERVAL, decode };
}

/** A recorded type counts if the field has its form. */
function bytesDecoding(width: number, recorded: string | undefined): FixedDecoding {
  const type = recordedType(recorded);
  const mapping = type && descriptionOf(type).arrow;
  const isOwn = type && mapping?.type === 'fixedSizeBinary' && mapping.bytes === width;
  const decode = isOwn ? mapping.codec.decode : blobOf;
  return {
    type: isOwn ? type : BLOB,
    decode: (view, at) => decode(new Uint8Array(view.buffer, view.byteOffset + at, width)),
  };
}

/** `onRounding` hears of each value that loses digits. The caller sees to it that a value lies within the view. */
export function fixedDecodingOf(held: FixedType, recorded: string | undefined, onRounding: () => void): FixedDecoding {
  const { width } = held;
  const ofInteger = (type: SqlType, decode: (integer: number | bigint) => Datum): FixedDecoding => ({
    type,
    decode: (view, at) => decode(signedAt(view, at, width)),
  });
  switch (held.kind) {
    case 'int':
      return { type: SIGNED_TYPES[held.isSigned ? width : 2 * width], decode: (view, at) => integerAt(view, at, held) };
    case 'float':
      if (width === 8) return { type: DOUBLE, decode: (view, at) => view.getFloat64(at, true) };
      return {
        type: REAL,
        decode: (view, at) => (width === 4 ? view.getFloat32(at, true) : halfFloatOf(view.getUint16(at, true))),
      };
    case 'decimal': {
      const { type, decode } = decimalDecoding(held.precision, held.scale, (digits: number | bigint) => digits);
      return ofInteger(type, decode);
    }
    case 'date':
      return ofInteger(DATE, (count) => (width === 4 ? count : Math.floor(Number(count) / MILLIS_PER_DAY)));
    case 'time':
      return ofInteger(TIME, microsFrom(held.digits, onRounding));
    case 'timestamp':
      return ofInteger(held.hasZone ? TIMESTAMPTZ : TIMESTAMP, microsFrom(held.digits, onRounding));
    case 'duration':
      return ofInteger(INTERVAL, durationFrom(held.digits, onRounding));
    case 'interval':
      return intervalDecoding(width, onRounding);
    case 'fixedBinary':
      return bytesDecoding(width, recorded);
  }
}

/** The values of a union have no one type, so they stay JSON. */
function nestedTypeOf(field: ArrowField): SqlType {
  const { type } = field;
  if (type.kind === 'dictionary') return nestedTypeOf(type.entries);
  if (!('children' in type)) return sqlTypeOf(field);
  if (type.kind === 'union') return VARCHAR;
  if (type.kind === 'struct')
    return structOf(type.children.map((child) => ({ name: child.name, type: nestedTypeOf(child) })));
  const inner = nestedTypeOf(type.children[type.children.length - 1]);
  const [key, value] = partsOf(inner);
  return type.kind === 'runs' ? inner : type.kind === 'map' ? mapOf(key, value) : listOf(inner);
}

/** The SQL type of a field's values, or of the entries of its dictionary. A nested one becomes JSON text. */
export function sqlTypeOf(field: ArrowField): SqlType {
  const { type, recorded } = field;
  if ('children' in type) return jsonTypeOf(() => nestedTypeOf(field));
  if (type.kind === 'dictionary') return sqlTypeOf(type.entries);
  if ('width' in type) return fixedDecodingOf(type, recorded, () => {}).type;
  if ('isText' in type) return type.isText ? (recordedJson(recorded) ?? VARCHAR) : BLOB;
  return type.kind === 'bool' ? BOOLEAN : VARCHAR;
}

export function columnsOf(fields: readonly ArrowField[]): FileColumn[] {
  const names = distinctNames(fields.map(({ name }) => name));
  return fields.map((field, i) => {
    const { type } = field.type.kind === 'dictionary' ? field.type.entries : field;
    return { name: names[i], type: sqlTypeOf(field), ...(type.kind === 'null' && { isUntyped: true }) };
  });
}
