import type { Ordering } from '../../../ir/plans/plan.ts';
import { compareData, type Scalar } from '../../../ir/scalar.ts';
import type { Account } from '../budget.ts';
import { type Cells, cellAt } from '../cells.ts';

/** A column to sort by. */
export interface SortColumn extends Ordering {
  readonly cells: Cells;
}

/** Negative if `a` sorts before `b`, and positive if after. */
export function compareInOrder(a: Scalar, b: Scalar, { descending, nullsFirst }: Ordering): number {
  if (a === null || b === null) return (Number(a === null) - Number(b === null)) * (nullsFirst ? -1 : 1);
  return descending ? compareData(b, a) : compareData(a, b);
}

/** Below this, comparing rows is quicker than counting digits. */
const MIN_RADIX_ROWS = 200;

const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;
const SIGN = 1 << 31;

/** The positions of the rows in stably sorted order: one stable sort for each key, from the last key to the first. */
export function sortedOrder(keys: readonly SortColumn[], count: number, account: Account): Int32Array {
  const order = account.allocate(Int32Array, count);
  for (let row = 0; row < count; row++) order[row] = row;
  for (const key of keys.toReversed()) {
    const { cells } = key;
    if (cells.values instanceof Float64Array && count >= MIN_RADIX_ROWS) {
      const words = orderedWords(cells.values, key, count, account);
      for (const half of words) sortByWords(order, half, account);
      for (const half of words) account.free(half);
    } else {
      order.sort((a, b) => compareInOrder(cellAt(cells, a), cellAt(cells, b), key));
    }
  }
  return order;
}

/**
 * The low and high halves of unsigned 64-bit integers that sort as the doubles do: a negative double has all its
 * bits flipped, and any other its sign. No double maps to either end of the range, which leaves those for NULL.
 */
function orderedWords(values: Float64Array, key: SortColumn, count: number, account: Account): Int32Array[] {
  const [low, high] = [account.allocate(Int32Array, count), account.allocate(Int32Array, count)];
  const double = new Float64Array(1);
  const halves = new Int32Array(double.buffer);
  const direction = key.descending ? -1 : 0;
  const { nulls } = key.cells;
  for (let row = 0; row < count; row++) {
    if (nulls?.[row]) {
      high[row] = key.nullsFirst ? 0 : -1;
    } else if (Number.isNaN(values[row])) {
      high[row] = -2 ^ direction;
    } else {
      double[0] = values[row] + 0;
      const flip = halves[1] >> 31;
      low[row] = halves[0] ^ flip ^ direction;
      high[row] = halves[1] ^ (flip | SIGN) ^ direction;
    }
  }
  return [low, high];
}

/** A radix sort, lowest digit first, that skips the digits in which all words agree. */
function sortByWords(order: Int32Array, words: Int32Array, account: Account): void {
  const { length } = order;
  let varying = 0;
  for (let row = 1; row < length; row++) varying |= words[row] ^ words[0];
  const sorted = account.allocate(Int32Array, length);
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    if (((varying >>> shift) & DIGIT_MASK) === 0) continue;
    const starts = new Int32Array(DIGIT_MASK + 2);
    for (let row = 0; row < length; row++) starts[((words[row] >>> shift) & DIGIT_MASK) + 1]++;
    for (let digit = 1; digit <= DIGIT_MASK; digit++) starts[digit] += starts[digit - 1];
    for (let i = 0; i < length; i++) sorted[starts[(words[order[i]] >>> shift) & DIGIT_MASK]++] = order[i];
    order.set(sorted);
  }
  account.free(sorted);
}
