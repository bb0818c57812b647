import { exactScalar, type Scalar } from '../ir/scalar.ts';
import { familyOf, type SqlType } from '../ir/types.ts';

/**
 * Uncompressed values of one column, as queries return them and tables accept them. Exact values are doubles when
 * all are safe integers, whatever their type, and may be bigints otherwise.
 */
export interface Vector {
  readonly type: SqlType;
  readonly values: Float64Array | bigint[] | string[];
  /** 1 for each NULL, whose entry in `values` means nothing; absent if there is none. */
  readonly nulls: Uint8Array | undefined;
}

/** Vectors of equal length. The count stands apart because there may be no vector. */
export interface Rows {
  readonly count: number;
  readonly vectors: readonly Vector[];
}

export function scalarAt({ type, values, nulls }: Vector, row: number): Scalar {
  if (nulls?.[row]) return null;
  const value = values[row];
  return typeof value !== 'string' && familyOf(type) === 'exact' ? exactScalar(type, value) : value;
}

/** A vector of the given scalars. */
export function vectorOf(type: SqlType, scalars: readonly Scalar[]): Vector {
  const nulls = scalars.includes(null) ? Uint8Array.from(scalars, (scalar) => Number(scalar === null)) : undefined;
  if (familyOf(type) === 'text') return { type, nulls, values: scalars.map((scalar) => String(scalar ?? '')) };
  const isUnsafe = (scalar: Scalar) => typeof scalar === 'bigint' && !Number.isSafeInteger(Number(scalar));
  if (scalars.some(isUnsafe)) return { type, nulls, values: scalars.map((scalar) => BigInt(scalar ?? 0)) };
  return { type, nulls, values: Float64Array.from(scalars, Number) };
}

/** The given rows of a vector, in the given order. */
export function takeRows(vector: Vector, rows: ArrayLike<number>): Vector {
  const scalars = Array.from(rows, (row) => scalarAt(vector, row));
  return vectorOf(vector.type, scalars);
}
