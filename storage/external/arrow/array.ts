import type { ArrowField } from './metadata/schema.ts';

/** The buffers of one field, in Arrow's columnar format. Nothing in them has been checked. */
export interface ArrowArray {
  readonly field: ArrowField;
  readonly length: number;
  /** Absent if no row is NULL by itself. */
  readonly validity: Uint8Array | undefined;
  /** The place of row 0 in the validity, and in the values if those are bits. */
  readonly firstBit: number;
  readonly offsets: Uint8Array;
  readonly sizes: Uint8Array;
  readonly values: Uint8Array;
  /** The offset that `values` starts at. */
  readonly firstOffset: number;
  /** The buffers that views point into. */
  readonly data: readonly Uint8Array[];
  readonly children: readonly ArrowArray[];
  /** The entries of the dictionary, in one or several parts. */
  readonly dictionary: readonly ArrowArray[];
}

/** Some consecutive rows of an array. */
export interface ArraySlice {
  readonly array: ArrowArray;
  readonly first: number;
  readonly rows: number;
}

export const NO_BYTES = new Uint8Array(0);

/** One of some offsets or sizes of 4 or 8 bytes. It may be negative. */
export const offsetAt = (view: DataView, index: number, width: number): number =>
  width === 4
    ? view.getInt32(4 * index, true)
    : view.getInt32(8 * index + 4, true) * 2 ** 32 + view.getUint32(8 * index, true);
