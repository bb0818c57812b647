import { SinterError } from '../../ir/errors.ts';
import type { Datum } from '../../ir/scalar.ts';
import { blobOf } from '../../ir/types/forms/blob.ts';
import {
  BIGINT,
  BLOB,
  BOOLEAN,
  DOUBLE,
  decimal,
  INTEGER,
  MAX_DECIMAL_DIGITS,
  REAL,
  SMALLINT,
  type SqlType,
  TIMESTAMPTZ,
  TINYINT,
  VARCHAR,
} from '../../ir/types.ts';
import { checkedVector, microsFrom } from '../../storage/external/interchange/decoding.ts';
import { jsonOf } from '../../storage/external/json/text.ts';
import type { Vector } from '../../storage/vectors/vector.ts';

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
  if (value instanceof Date) return type === VARCHAR ? value.toISOString() : microsOfMillis(value.getTime());
  if (type === VARCHAR) return typeof value === 'object' ? jsonOf(value) : String(value);
  if (value instanceof Uint8Array) return blobOf(value);
  return typeof value === 'bigint' ? value : Number(value);
}

function typeOfValues(values: ArrayLike<unknown>): SqlType {
  if (!Array.isArray(values)) return ARRAY_TYPES[String(Reflect.get(values, Symbol.toStringTag))] ?? VARCHAR;
  if (values.every(isAbsent)) return VARCHAR;
  return VALUE_TYPES.find(([, holds]) => values.every((value) => isAbsent(value) || holds(value)))?.[0] ?? VARCHAR;
}

/** JavaScript values in the narrowest type that holds them all. That may be VARCHAR, in which objects are JSON. */
export function vectorOfValues(values: ArrayLike<unknown>): Vector {
  const type = typeOfValues(values);
  const isNumbers = ArrayBuffer.isView(values) && typeof values[0] === 'number';
  if (isNumbers && type !== VARCHAR)
    return { type, values: new Float64Array(values as ArrayLike<number>), nulls: undefined };
  const asItIs = type === VARCHAR ? 'string' : 'number';
  return checkedVector(type, values.length, (row) => {
    const value = values[row];
    return typeof value === asItIs ? (value as Datum) : isAbsent(value) ? null : datumOf(value, type);
  });
}
