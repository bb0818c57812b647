import { and, caseOf, compare, isNull, not } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { atRank, COUNT, filtered } from '../../../ir/functions/aggregate/accumulators.ts';
import { pickInOrder } from '../../../ir/functions/aggregate/picks.ts';
import type { Accumulate, OrderedGroup, Ranked, WindowPartition } from '../../../ir/functions/definition.ts';
import { minus } from '../../../ir/functions/scalar/arithmetic.ts';
import { integerLiteral } from '../../../ir/functions/typing/constants.ts';
import { merging } from '../../../ir/plans/accumulator.ts';
import type { SortKey } from '../../../ir/plans/plan.ts';
import type { Grouping } from './grouping.ts';
import { nullsLast } from './sort-keys.ts';

const ZERO = integerLiteral(0);

/** The groups' rows can be sorted in one order. An aggregate that asks for another runs over a window. */
export function inOrder(grouping: Grouping, order: readonly SortKey[], distinct = false): Accumulate {
  return (accumulator, ...operands) => {
    if (order.length > 0 && accumulator.picks)
      return pickInOrder(accumulator.picks, operands, order, inOrder(grouping, []));
    if (order.length === 0 || !accumulator.observesOrder || grouping.tryOrder(order)) {
      return grouping.aggregations.add(accumulator, operands, distinct && !accumulator.ignoresRepeats);
    }
    const partition = grouping.sorted(order);
    // Only the first row has a frame, so that a long text is not built once for each row.
    const end = caseOf([[compare('=', partition.row, ZERO), partition.size]], ZERO);
    const state = partition.over({ start: ZERO, end })(accumulator, ...operands);
    return grouping.aggregations.add(merging(accumulator), state);
  };
}

/** The ranks of a partition that is sorted by a value, as each of its rows can read them. */
export function rankedIn(partition: WindowPartition, value: Expr): Ranked {
  const [count] = partition.over({ start: ZERO, end: partition.size })(COUNT, value);
  return (rank, fraction) => ({ value: partition.fetch(value, rank(fraction, count)), count });
}

/** Ranks are left to the optimiser. The rest sorts each group in a window. */
export function orderedGroup(grouping: Grouping, descending: boolean): OrderedGroup {
  const accumulate = inOrder(grouping, []);
  return {
    descending,
    accumulate,
    rankedInRows: (value) => rankedIn(grouping.sorted([nullsLast(value)]), value),
    ranked: (operand, descends) => (rank, fraction) => {
      const [value, count] = accumulate(atRank(rank, descends), operand, fraction);
      return { value, count };
    },
    tallied(value, inAscendingOrder) {
      const order = [nullsLast(value)];
      const { row, peerStart, peerEnd } = grouping.sorted(order);
      const isFirstOfValue = and([compare('=', row, peerStart), not(isNull(value))]);
      const each = inAscendingOrder ? inOrder(grouping, order) : accumulate;
      return { repeats: minus(peerEnd, peerStart), accumulate: filtered(each, isFirstOfValue) };
    },
  };
}
