import type { Lanes } from '../../lanes/lanes.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import { bitsOf, type Vec } from '../../wasm/vec.ts';

/**
 * The running totals of a block. `carry` has the total before it in every lane, and is left with the total after it.
 * Each step adds a vector to itself moved up by twice as many lanes as the last time:
 *
 *     | d       | c     | b   | a |
 *     | c+d     | b+c   | a+b | a |
 *     | a+b+c+d | a+b+c | a+b | a |
 */
export function prefixSums(code: Code, steps: Lanes, carry: Variable<Vec>): Lanes {
  const count = 128 / bitsOf(steps.shape);
  const everyLane = (pick: (lane: number) => number) => Array.from({ length: count }, (_, lane) => pick(lane));
  const zeros = code.lanes(8, [0]).as(steps.shape);
  return steps.map((vector) => {
    let sums = code.let('steps', vector);
    for (let by = 1; by < count; by *= 2) {
      const movedUp = everyLane((lane) => count + lane - by);
      sums = code.let('sums', sums.add(zeros.shuffle(sums, movedUp)));
    }
    const totals = code.let('totals', sums.add(carry));
    const last = everyLane(() => count - 1);
    carry.set(totals.shuffle(totals, last));
    return totals;
  });
}
