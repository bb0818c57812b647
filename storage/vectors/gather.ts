import type { Datum } from '../../ir/scalar.ts';
import { type Allocator, heapAllocator } from './allocator.ts';
import type { Vector } from './vector.ts';

/** The position of no row. */
export const NO_ROW = -1;

/** The rows at the given positions. */
export function gather({ type, values, nulls }: Vector, rows: Int32Array, allocator: Allocator): Vector {
  const { count } = allocator;
  return {
    type,
    values:
      values instanceof Float64Array
        ? gatherDoubles(values, rows, count, allocator.doubles())
        : gatherBoxed(values, rows, count),
    nulls: nulls && gatherBytes(nulls, rows, count, allocator.bytes()),
  };
}

/** The rows at the given positions, and NULL for {@link NO_ROW}. */
export function gatherOrNull({ type, values, nulls }: Vector, rows: Int32Array, allocator: Allocator): Vector {
  const { count } = allocator;
  const missing = allocator.bytes();
  for (let i = 0; i < count; i++) missing[i] = rows[i] === NO_ROW ? 1 : nulls ? nulls[rows[i]] : 0;
  if (!(values instanceof Float64Array)) {
    const boxed = new Array<Datum>(count);
    for (let i = 0; i < count; i++) boxed[i] = missing[i] ? '' : values[rows[i]];
    return { type, values: boxed, nulls: missing };
  }
  const doubles = allocator.doubles();
  for (let i = 0; i < count; i++) doubles[i] = missing[i] ? 0 : values[rows[i]];
  return { type, values: doubles, nulls: missing };
}

/** A copy of the given rows, in the given order. */
export const takeRows = (vector: Vector, rows: readonly number[]): Vector =>
  gather(vector, Int32Array.from(rows), heapAllocator(rows.length));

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
