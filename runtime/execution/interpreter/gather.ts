import type { Datum } from '../../../ir/scalar.ts';
import type { Cells, Space } from './cells.ts';

/** The position of no row. */
export const NO_ROW = -1;

/** The cells at the given positions. */
export function gather({ values, nulls }: Cells, rows: Int32Array, space: Space): Cells {
  const { count } = space;
  return {
    values:
      values instanceof Float64Array
        ? gatherDoubles(values, rows, count, space.doubles())
        : gatherBoxed(values, rows, count),
    nulls: nulls && gatherBytes(nulls, rows, count, space.bytes()),
  };
}

/** The cells at the given positions, and NULL for {@link NO_ROW}. */
export function gatherOrNull({ values, nulls }: Cells, rows: Int32Array, space: Space): Cells {
  const { count } = space;
  const missing = space.bytes();
  for (let i = 0; i < count; i++) missing[i] = rows[i] === NO_ROW ? 1 : nulls ? nulls[rows[i]] : 0;
  if (!(values instanceof Float64Array)) {
    const boxed = new Array<Datum>(count);
    for (let i = 0; i < count; i++) boxed[i] = missing[i] ? '' : values[rows[i]];
    return { values: boxed, nulls: missing };
  }
  const doubles = space.doubles();
  for (let i = 0; i < count; i++) doubles[i] = missing[i] ? 0 : values[rows[i]];
  return { values: doubles, nulls: missing };
}

/** The cells from `start` to before `end`. */
export function slice({ values, nulls }: Cells, start: number, end: number): Cells {
  return {
    values: values instanceof Float64Array ? values.subarray(start, end) : values.slice(start, end),
    nulls: nulls?.subarray(start, end),
  };
}

// One loop for each kind of array: a loop that meets several kinds runs at a fraction of the speed.

function gatherDoubles(source: Float64Array, rows: Int32Array, count: number, out: Float64Array): Float64Array {
  for (let i = 0; i < count; i++) out[i] = source[rows[i]];
  return out;
}

function gatherBytes(source: Uint8Array, rows: Int32Array, count: number, out: Uint8Array): Uint8Array {
  for (let i = 0; i < count; i++) out[i] = source[rows[i]];
  return out;
}

/** Composes two lists of positions. */
export function gatherInts(source: Int32Array, rows: Int32Array, count: number, out: Int32Array): Int32Array {
  for (let i = 0; i < count; i++) out[i] = source[rows[i]];
  return out;
}

function gatherBoxed(source: readonly Datum[], rows: Int32Array, count: number): Datum[] {
  const out = new Array<Datum>(count);
  for (let i = 0; i < count; i++) out[i] = source[rows[i]];
  return out;
}
