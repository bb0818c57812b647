import { type Datum, isWide, type Scalar } from '../../ir/scalar.ts';
import type { SqlType } from '../../ir/types.ts';

/**
 * Uncompressed values of one column or expression: what tables accept, the interpreter computes with, the handover
 * passes on and queries return.
 *
 * The data, not the type, decides their form. Numbers are doubles until an integer turns up that a double cannot hold.
 * Then they are boxed, like text, and only such integers are bigints. So each value has one spelling, which `===`
 * compares, and a wide type costs nothing while its values are small.
 *
 * Write the fields in this order: V8 then gives all vectors one shape, and the code that reads them stays monomorphic.
 */
export interface Vector {
  readonly type: SqlType;
  /** Inside the interpreter, which reuses its arrays, there may be more entries than rows. */
  readonly values: Float64Array | Datum[];
  /** 1 for each NULL, whose entry in `values` means nothing; may be absent if there is none. */
  readonly nulls: Uint8Array | undefined;
}

/** Vectors for the same rows. The count stands apart because there may be no vector. */
export interface Rows {
  readonly count: number;
  readonly vectors: readonly Vector[];
}

/** A value as vectors spell it. */
export function compactDatum(datum: Datum): Datum {
  if (typeof datum !== 'bigint') return datum;
  const number = Number(datum);
  return Number.isSafeInteger(number) ? number : datum;
}

/** The value in one row, as the vector spells it. */
export const valueAt = ({ values, nulls }: Vector, row: number): Scalar => (nulls?.[row] ? null : values[row]);

/** The value in one row, in the form that operations take for its type. */
export function scalarAt(vector: Vector, row: number): Scalar {
  const value = valueAt(vector, row);
  return value !== null && isWide(vector.type) ? BigInt(value) : value;
}

/** {@link scalarAt} for many rows. */
export function scalarReader({ type, values, nulls }: Vector): (row: number) => Scalar {
  if (isWide(type)) return (row) => (nulls?.[row] ? null : BigInt(values[row]));
  return (row) => (nulls?.[row] ? null : values[row]);
}

/** The rows from `start` to before `end`. Doubles are not copied. */
export function slice({ type, values, nulls }: Vector, start: number, end: number): Vector {
  return {
    type,
    values: values instanceof Float64Array ? values.subarray(start, end) : values.slice(start, end),
    nulls: nulls?.subarray(start, end),
  };
}

/** The vectors of one column, one after another. */
export function concatenate(type: SqlType, parts: readonly Vector[], count: number): Vector {
  const nulls = parts.some((part) => part.nulls) ? new Uint8Array(count) : undefined;
  const isBoxed = parts.some(({ values }) => Array.isArray(values));
  const values = isBoxed ? new Array<Datum>(count) : new Float64Array(count);
  let start = 0;
  for (const part of parts) {
    if (part.nulls) nulls?.set(part.nulls, start);
    for (const value of part.values) values[start++] = value;
  }
  return { type, values, nulls };
}

/** About what a boxed value and the reference to it take. */
export const boxedBytes = (value: unknown): number => 40 + (typeof value === 'string' ? value.length : 0);

/** About what some rows take in JavaScript's memory. */
export function bytesOf({ vectors }: Rows): number {
  let bytes = 0;
  for (const { values } of vectors) {
    if (values instanceof Float64Array) bytes += values.byteLength;
    else for (const value of values) bytes += boxedBytes(value);
  }
  return bytes;
}
