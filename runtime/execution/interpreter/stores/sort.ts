import { compareInOrder } from '../../../../ir/plans/ordering.ts';
import type { Ordering } from '../../../../ir/plans/plan.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import { type Vector, valueAt } from '../../../../storage/vectors/vector.ts';
import { copy, inSlices } from '../../slices.ts';
import type { Account } from '../budget.ts';
import { radixSort } from './radix-sort.ts';

/** A column to sort by. */
export interface SortColumn extends Ordering {
  readonly vector: Vector;
}

/** Below this, comparing rows is quicker than counting digits. */
const MIN_RADIX_ROWS = 200;

/** Sorting this many rows by comparison takes a few milliseconds. */
const RUN_ROWS = 2048;

/** The positions of the rows in stably sorted order: one stable sort for each key, from the last key to the first. */
export function* sortedOrder(keys: readonly SortColumn[], count: number, account: Account): Resumable<Int32Array> {
  const order = account.allocate(Int32Array, count);
  yield* inSlices(count, (start, end) => {
    for (let row = start; row < end; row++) order[row] = row;
  });
  for (const key of keys.toReversed()) {
    const { vector } = key;
    if (vector.values instanceof Float64Array && count >= MIN_RADIX_ROWS) {
      yield* radixSort(order, vector.values, vector.nulls, key, account);
    } else {
      yield* mergeSort(order, (a, b) => compareInOrder(valueAt(vector, a), valueAt(vector, b), key));
    }
  }
  return order;
}

/** The built-in sort cannot pause, so it gets only short runs. */
function* mergeSort(order: Int32Array, compare: (a: number, b: number) => number): Resumable {
  if (order.length <= RUN_ROWS) {
    order.sort(compare);
    return;
  }
  const half = order.length >> 1;
  yield* mergeSort(order.subarray(0, half), compare);
  yield* mergeSort(order.subarray(half), compare);
  const front = new Int32Array(half);
  yield* copy(order.subarray(0, half), front);
  let [left, right] = [0, half];
  yield* inSlices(order.length, (start, end) => {
    for (let at = start; at < end && left < half; at++) {
      order[at] = right < order.length && compare(order[right], front[left]) < 0 ? order[right++] : front[left++];
    }
  });
  yield 0;
}
