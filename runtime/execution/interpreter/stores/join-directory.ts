import type { Resumable } from '../../../../ir/resumable.ts';
import { doublesOf } from '../../../../storage/vectors/builder.ts';
import { NO_ROW } from '../../../../storage/vectors/gather.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import type { Account } from '../budget.ts';
import type { Scratch } from '../scratch.ts';
import { HashIndex } from './hash-index.ts';
import { forEachBatch } from './stored-rows.ts';

/** Leads from keys to buckets, which are numbered from 0. Rows share a bucket exactly if their keys are equal. */
export interface JoinDirectory {
  readonly buckets: number;
  /** The bucket of each row's key, or {@link NO_ROW}. */
  find(keys: readonly Vector[], scratch: Scratch): Int32Array;
  /**
   * Writes the first row of each key's chain, or {@link NO_ROW}, and tells whether all have one. `heads` has one more
   * than each bucket's first row, after a 0 that serves as the bucket {@link NO_ROW}.
   */
  findHeads(keys: readonly Vector[], scratch: Scratch, heads: Int32Array): [rows: Int32Array, allFound: boolean];
}

/** The least and greatest of some safe integers; `min > max` if there is none. */
export interface KeyRange {
  readonly min: number;
  readonly max: number;
}

/** Whether an array over the range is small, by itself or beside the rows. Untouched parts of it cost no time. */
export function isDense({ min, max }: KeyRange, rows: number): boolean {
  return max - min < Math.max(8 * rows, Math.min(256 * rows, 2 ** 23));
}

/** One integer key is its own bucket, but for an offset. */
export function denseDirectory({ min, max }: KeyRange): JoinDirectory {
  const find: JoinDirectory['find'] = ([key], scratch) => {
    const { count } = scratch;
    const buckets = offsetsWithin(doublesOf(key, scratch), count, min, max, scratch.ints());
    const { nulls } = key;
    if (nulls) for (let i = 0; i < count; i++) if (nulls[i]) buckets[i] = NO_ROW;
    return buckets;
  };
  return {
    buckets: Math.max(0, max - min + 1),
    find,
    findHeads(keys, scratch, heads) {
      if (keys[0].nulls) return headsOf(find(keys, scratch), scratch.count, heads);
      const rows = scratch.ints();
      return [rows, headsWithin(doublesOf(keys[0], scratch), scratch.count, min, max, heads, rows)];
    },
  };
}

/** Turns buckets into their first rows, in place. Only {@link NO_ROW} has a sign bit. */
function headsOf(buckets: Int32Array, count: number, heads: Int32Array): [Int32Array, boolean] {
  let signs = 0;
  for (let i = 0; i < count; i++) signs |= buckets[i] = (heads[buckets[i] + 1] - 1) | 0;
  return [buckets, signs >= 0];
}

/** {@link offsetsWithin} and {@link headsOf} in one pass. */
function headsWithin(
  values: Float64Array,
  count: number,
  min: number,
  max: number,
  heads: Int32Array,
  out: Int32Array,
) {
  let signs = 0;
  for (let i = 0, before = min - 1; i < count; i++) {
    const value = values[i];
    signs |= out[i] = (heads[(value - before) & -(+(value >= min) & +(value <= max))] - 1) | 0;
  }
  return signs >= 0;
}

function offsetsWithin(values: Float64Array, count: number, min: number, max: number, out: Int32Array): Int32Array {
  for (let i = 0; i < count; i++) out[i] = (values[i] - min) | ((+(values[i] >= min) & +(values[i] <= max)) - 1);
  return out;
}

/** Any keys get their buckets from a hash table. */
export function* hashDirectory(keys: readonly Vector[], count: number, account: Account): Resumable<JoinDirectory> {
  const index = new HashIndex(keys.length, account);
  yield* forEachBatch(
    keys,
    count,
    (part, scratch) => index.insert(part, scratch),
    (rows) => index.reserve(index.size + rows),
  );
  return {
    buckets: index.size,
    find: (part, scratch) => index.find(part, scratch),
    findHeads: (part, scratch, heads) => headsOf(index.find(part, scratch), scratch.count, heads),
  };
}
