import { SinterError } from '../../ir/errors.ts';
import type { Datum } from '../../ir/scalar.ts';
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
import { blobOf, checkedVector } from '../../storage/interchange/decoding.ts';
import { jsonOf } from '../../storage/json/text.ts';
import type { Vector } from '../../storage/vector.ts';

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
  if (value instanceof Date) return type === VARCHAR ? value.toISOString() : BigInt(value.getTime()) * 1000n;
  if (type === VARCHAR) return typeof value === 'object' ? jsonOf(value) : String(value);
  if (value instanceof Uint8Array) return blobOf(value);
  return typeof value === 'bigint' ? value : Number(value);
}

/** JavaScript values in the narrowest type that holds them all. That may be VARCHAR, in which objects are JSON. */
export function vectorOfValues(values: ArrayLike<unknown>): Vector {
  const present = Array.isArray(values) ? values.filter((value) => value !== null && value !== undefined) : [];
  const found = present.length > 0 ? VALUE_TYPES.find(([, holds]) => present.every(holds))?.[0] : undefined;
  const type =
    found ?? (Symbol.toStringTag in values ? ARRAY_TYPES[String(values[Symbol.toStringTag])] : undefined) ?? VARCHAR;
  return checkedVector(type, values.length, (row) =>
    (values[row] ?? null) === null ? null : datumOf(values[row], type),
  );
}
