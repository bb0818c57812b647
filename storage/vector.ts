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
