import type { Ordering } from '../../../../ir/plans/plan.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import { copy, inSlices } from '../../slices.ts';
import type { Account } from '../budget.ts';

/** The narrowest digit that covers 32 bits in three passes. Its counters stay in the nearest cache. */
const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;
const SIGN = 1 << 31;

/** Stably sorts positions by the doubles there: by the low halves of their bits, and then by the high halves. */
export function* radixSort(
  order: Int32Array,
  values: Float64Array,
  nulls: Vector['nulls'],
  ordering: Ordering,
  account: Account,
): Resumable {
  const halves = [0, 1].map(() => account.allocate(Int32Array, order.length));
  yield* inSlices(order.length, (start, end) => spellInOrder(values, nulls, ordering, halves, start, end));
  for (const words of halves) {
    yield* sortByWords(order, words, account);
    account.free(words);
  }
}

/**
 * Writes the halves of unsigned 64-bit integers that sort as the doubles do: a negative double has all its bits
 * flipped, and any other its sign. No double maps to either end of the range, which leaves those for NULL.
 */
function spellInOrder(
  values: Float64Array,
  nulls: Vector['nulls'],
  { descending, nullsFirst }: Ordering,
  [low, high]: Int32Array[],
  start: number,
  end: number,
): void {
  const double = new Float64Array(1);
  const halves = new Int32Array(double.buffer);
  const direction = descending ? -1 : 0;
  for (let row = start; row < end; row++) {
    if (nulls?.[row]) {
      high[row] = nullsFirst ? 0 : -1;
    } else if (Number.isNaN(values[row])) {
      high[row] = -2 ^ direction;
    } else {
      double[0] = values[row] + 0;
      const flip = halves[1] >> 31;
      low[row] = halves[0] ^ flip ^ direction;
      high[row] = halves[1] ^ (flip | SIGN) ^ direction;
    }
  }
}

/** Sorts by one digit after another, from the lowest, and skips those in which all words agree. */
function* sortByWords(order: Int32Array, words: Int32Array, account: Account): Resumable {
  const { length } = order;
  const varying = yield* varyingBits(words);
  const sorted = account.allocate(Int32Array, length);
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    if (((varying >>> shift) & DIGIT_MASK) === 0) continue;
    const starts = new Int32Array(DIGIT_MASK + 2);
    yield* inSlices(length, (start, end) => {
      for (let row = start; row < end; row++) starts[((words[row] >>> shift) & DIGIT_MASK) + 1]++;
    });
    for (let digit = 1; digit <= DIGIT_MASK; digit++) starts[digit] += starts[digit - 1];
    yield* inSlices(length, (start, end) => {
      for (let i = start; i < end; i++) sorted[starts[(words[order[i]] >>> shift) & DIGIT_MASK]++] = order[i];
    });
    yield* copy(sorted, order);
  }
  account.free(sorted);
}

function* varyingBits(words: Int32Array): Resumable<number> {
  let varying = 0;
  yield* inSlices(words.length, (start, end) => {
    for (let row = start; row < end; row++) varying |= words[row] ^ words[0];
  });
  return varying;
}
