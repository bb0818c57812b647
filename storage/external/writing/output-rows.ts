import type { SqlType } from '../../../ir/types.ts';
import { bytesIn } from '../../bytes.ts';
import { partOf, type TransientColumn, type TransientSlice } from '../../internal/transient/transient-rows.ts';

/** The values that a column's codes stand for. */
export interface Entries {
  readonly column: TransientColumn;
  readonly count: number;
  /** They are a dictionary, and not just the values of some runs. */
  readonly areDistinct: boolean;
}

/** What a column's values stand for, if not for themselves. Equal codings are the same object. */
export interface Coding {
  readonly entries?: Entries;
  /** The FSST table of its text, laid out for the kernels. */
  readonly symbols?: Int32Array;
}

/**
 * Rows on their way into a file, in memory that nothing else writes to. Each column is in one of the formats of an
 * encoding sink, wherever it comes from, but an exact type may also have its values in doubles.
 */
export interface OutputSlice extends TransientSlice {
  readonly codings: readonly (Coding | undefined)[];
}

/** The size of some rows of a column. */
export function bytesOf(column: TransientColumn, start: number, end: number): number {
  const { values, ends, nulls } = partOf(column, start, end);
  return values.length + (ends?.byteLength ?? 0) + (nulls?.length ?? 0);
}

/** One of the columns of some rows. */
export interface PickedColumn {
  readonly position: number;
  readonly type: SqlType;
}

/** Texts that lie end to end, as a column. */
export const utf8Column = (values: Uint8Array, ends: Uint32Array): TransientColumn => ({
  format: { kind: 'text', bytes: 1 },
  values,
  ends,
  nulls: undefined,
});

/** Codes, or other distances from a base, as a column. */
export const codeColumn = (codes: Uint8Array | Uint16Array | Uint32Array, base = 0): TransientColumn => ({
  format: { kind: 'offsets', bytes: codes instanceof Uint8Array ? 1 : codes instanceof Uint16Array ? 2 : 4, base },
  values: bytesIn(codes),
  ends: undefined,
  nulls: undefined,
});
