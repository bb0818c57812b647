import { intersect, isEmpty, type Range } from '../../../ir/range.ts';
import type { Integers, Sequence, WideIntegers } from '../encodings/sequence.ts';
import { findDistinct, knownCoding } from '../encodings/sequences/find-coding.ts';
import { compareRows } from '../encodings/sequences/limbs.ts';
import type { Segment } from '../segment.ts';

type Order = 'strict' | 'ascending' | 'none';

/** The first window nearly always shows that there is no order, and the rest then stays packed. */
export function orderOf(sequence: Integers | WideIntegers): Order {
  if (sequence.kind === 'integers') return orderIn(sequence.window(0)) === 'none' ? 'none' : orderIn(sequence.values());
  const limbs = sequence.limbs();
  let strict = true;
  for (let row = 1; row < sequence.count; row++) {
    const step = compareRows(limbs, row, row - 1);
    if (step < 0) return 'none';
    strict &&= step > 0;
  }
  return strict ? 'strict' : 'ascending';
}

function orderIn(values: Float64Array): Order {
  let strict = true;
  for (let i = 1; i < values.length; i++) {
    if (values[i] < values[i - 1]) return 'none';
    if (values[i] === values[i - 1]) strict = false;
  }
  return strict ? 'strict' : 'ascending';
}

/** A column is proven unique only if each segment is, and their ranges lie apart. Otherwise a look is not worth it. */
export function mayProveUnique(range: Range | undefined, previous: Segment | undefined): boolean {
  return !previous || (previous.unique && !!range && !!previous.range && isEmpty(intersect(range, previous.range)));
}

/** Doubles are left out, because those with different bits may still be equal. */
export function allDistinct(sequence: Sequence): boolean {
  if (sequence.kind === 'doubles') return false;
  return (
    (knownCoding(sequence)?.entries.count ?? findDistinct(sequence, sequence.count)?.firstRows.length) ===
    sequence.count
  );
}
