import { SinterError } from '../../../ir/errors.ts';
import { jsonOf } from '../../../ir/json/javascript.ts';
import type { Datum } from '../../../ir/scalar.ts';
import { blobOf } from '../../../ir/types/forms/blob.ts';
import {
  BIGINT,
  BLOB,
  BOOLEAN,
  DOUBLE,
  decimal,
  INTEGER,
  MAX_DECIMAL_DIGITS,
  MAX_NESTING,
  REAL,
  SMALLINT,
  type SqlType,
  TIMESTAMPTZ,
  TINYINT,
  VARCHAR,
} from '../../../ir/types.ts';
import { checkedVector, microsFrom } from '../../../storage/external/interchange/decoding.ts';
import { merged, objectShape, type Shape, typeOfShaped } from '../../../storage/external/json/shape.ts';
import type { Vector } from '../../../storage/vectors/vector.ts';

const ARRAY_TYPES: Readonly<Record<string, SqlType>> = {
  Int8Array: TINYINT,
  Uint8Array: SMALLINT,
  Uint8ClampedArray: SMALLINT,
  Int16Array: SMALLINT,
  Uint16Array: INTEGER,
  Int32Array: INTEGER,
  Uint32Array: BIGINT,
  BigInt64Array: BIGINT,
  BigUint64Array: decimal(20, 0),
  Float32Array: REAL,
  Float64Array: DOUBLE,
};

const isAbsent = (value: unknown): boolean => value === null || value === undefined;

const isWhole = (value: unknown): boolean => Number.isSafeInteger(value) && !Object.is(value, -0);

/** The types that a column may get, narrowest first, and the values that each holds without loss. */
const VALUE_TYPES: readonly (readonly [SqlType, (value: unknown) => boolean])[] = [
  [BOOLEAN, (value) => typeof value === 'boolean'],
  [BIGINT, (value) => (typeof value === 'bigint' ? BigInt.asIntN(64, value) === value : isWhole(value))],
  [DOUBLE, (value) => typeof value === 'number' || (typeof value === 'bigint' && isWhole(Number(value)))],
  [decimal(MAX_DECIMAL_DIGITS, 0), (value) => typeof value === 'bigint' || isWhole(value)],
  [TIMESTAMPTZ, (value) => value instanceof Date],
  [BLOB, (value) => value instanceof Uint8Array],
];

const microsOfMillis = microsFrom(3, () => {});

function datumOf(value: unknown, type: SqlType): Datum {
  if (
    typeof value === 'function' ||
    typeof value === 'symbol' ||
    (value instanceof Date && Number.isNaN(value.getTime()))
  ) {
    throw new SinterError(
      'INVALID_ARGUMENT',
      `${value instanceof Date ? 'an invalid Date' : `a ${typeof value}`} cannot be stored`,
    );
  }
  if (value instanceof Date) return type.kind === 'varchar' ? value.toISOString() : microsOfMillis(value.getTime());
  if (type.kind === 'varchar') return typeof value === 'object' ? jsonOf(value) : String(value);
  if (value instanceof Uint8Array) return blobOf(value);
  return typeof value === 'bigint' ? value : Number(value);
}

const commonShape = (values: Iterable<unknown>, depth: number): Shape =>
  Array.from(values).reduce((shape: Shape, value) => merged(shape, shapeOfValue(value, depth)), undefined);

function shapeOfValue(value: unknown, depth: number): Shape {
  if (value === null || value === undefined) return undefined;
  if (typeof value === 'number') return isWhole(value) ? 'integer' : 'double';
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value ? 'integer' : 'huge';
  if (typeof value !== 'object') return typeof value === 'boolean' ? 'boolean' : 'text';
  if (value instanceof Date || value instanceof Uint8Array) return value instanceof Date ? 'instant' : 'bytes';
  if (depth >= MAX_NESTING) return 'mixed';
  if (value instanceof Map)
    return { keys: commonShape(value.keys(), depth + 1), values: commonShape(value.values(), depth + 1) };
  if (Symbol.iterator in value) return { elements: commonShape(value as Iterable<unknown>, depth + 1) };
  return objectShape(Object.entries(value).map(([name, field]) => [name, shapeOfValue(field, depth + 1)]));
}

function typeOfValues(values: ArrayLike<unknown>): SqlType {
  if (!Array.isArray(values)) return ARRAY_TYPES[String(Reflect.get(values, Symbol.toStringTag))] ?? VARCHAR;
  if (values.every(isAbsent)) return VARCHAR;
  const flat = VALUE_TYPES.find(([, holds]) => values.every((value) => isAbsent(value) || holds(value)))?.[0];
  if (flat || !values.every((value) => isAbsent(value) || typeof value === 'object')) return flat ?? VARCHAR;
  return typeOfShaped(commonShape(values, 0));
}

/** JavaScript values in the narrowest type that holds them all. That may be VARCHAR, in which objects are JSON. */
export function vectorOfValues(values: ArrayLike<unknown>): Vector {
  const type = typeOfValues(values);
  const isNumbers = ArrayBuffer.isView(values) && typeof values[0] === 'number';
  if (isNumbers && type.kind !== 'varchar')
    return { type, values: new Float64Array(values as ArrayLike<number>), nulls: undefined };
  const asItIs = type.kind === 'varchar' ? 'string' : 'number';
  return checkedVector(type, values.length, (row) => {
    const value = values[row];
    return typeof value === asItIs ? (value as Datum) : isAbsent(value) ? null : datumOf(value, type);
  });
}
