import type { Column, Expr } from '../../expressions/expression.ts';
import { ADD } from '../../expressions/primitives/exact.ts';
import { withoutConversion } from '../../expressions/simplify.ts';
import { conjuncts } from '../../expressions/traverse.ts';
import { estimateRows, rowsPerKey } from '../../optimiser/estimates/cardinality.ts';
import type { Window } from '../../plans/plan.ts';
import type { PartitionLimit } from '../stores.ts';
import { asRange } from './scans/range-terms.ts';

/** Of rows in random order, about half still get in when a partition has this many for each that is wanted. */
const MIN_ROWS_PER_KEPT = 6;

/** Each thread clears room for the keys of this many rows at most: a few tens of megabytes. */
const MAX_HELD_ROWS = 2 ** 21;

/** A row that enters a heap of dense ranks is compared with all that it holds. */
const MAX_DENSE_RANK = 64;

/** How many rows of each partition can pass a filter on a window's row number or ranks, if that is worth knowing. */
export function partitionLimitOf(plan: Window, condition: Expr, read: ReadonlySet<Column>): PartitionLimit | undefined {
  const { row, size, peerStart, peerEnd, peerGroup } = plan.positions;
  if (plan.calls.length > 0 || read.has(size) || read.has(peerEnd)) return undefined;
  const [byRow, byRank, byDenseRank] = [row, peerStart, peerGroup].map((position) =>
    Math.min(...conjuncts(condition).map((term) => positionsPassing(term, position))),
  );
  const isDense = Math.min(byRow, byRank) === Infinity && byDenseRank <= MAX_DENSE_RANK;
  const rows = Math.max(1, isDense ? byDenseRank : Math.min(byRow, byRank));
  const partitionRows = rowsPerKey(plan.partitionBy, plan.input);
  const slotBits = Math.max(1, Math.ceil(Math.log2((2 * estimateRows(plan.input)) / partitionRows)));
  if (partitionRows < MIN_ROWS_PER_KEPT * rows || rows * 2 ** slotBits > MAX_HELD_ROWS) return undefined;
  return { rows, withTies: isDense || byRank < byRow, isDense, slotBits };
}

/** The term holds at most for so many of the first positions. Those count from 0, and SQL's numbers add 1 to them. */
function positionsPassing(term: Expr, position: Column): number {
  if (term.kind !== 'compare' && term.kind !== 'in') return Infinity;
  const [operand, ...others] = term.args;
  const sum = withoutConversion(operand);
  const [base, offset] = sum.kind === 'call' && sum.operation === ADD ? sum.args : [sum];
  if (offset && offset.kind !== 'literal') return Infinity;
  const test = asRange({ ...term, args: [base, ...others] });
  return test?.column === position ? Number(test.bounds.max) - Number(offset?.value ?? 0) + 1 : Infinity;
}
