import { ref } from '../../expressions/build.ts';
import { sameExprs } from '../../expressions/equality.ts';
import { MIN } from '../../functions/aggregate/accumulators.ts';
import { type Aggregation, observesOrder } from '../../plans/aggregation.ts';
import { definitionOf, numberedRows } from '../../plans/build.ts';
import { ascending } from '../../plans/ordering.ts';
import { isSeparable, splitAggregate } from '../../plans/partial-aggregation.ts';
import type { AggregateNode, Plan } from '../../plans/plan.ts';
import { isOrdered } from '../../plans/properties.ts';
import { rewriteNodes } from '../../plans/rewrite.ts';
import { inBatches } from './batches.ts';

/**
 * Rewrites DISTINCT aggregations into two levels of grouping, of which the lower one also groups by the operands.
 * Aggregations that cannot share a lower level read the input separately, and are joined on the keys.
 */
export function expandDistinct(root: Plan): Plan {
  return rewriteNodes(root, (node) => {
    if (node.kind !== 'aggregate' || !node.aggregations.some(({ distinct }) => distinct)) return node;
    return inBatches(node, batchesOf(node.aggregations), twoLevels);
  });
}

/** One batch for each list of distinct operands. Plain aggregations join the first, if they can be taken in parts. */
function batchesOf(aggregations: readonly Aggregation[]): Aggregation[][] {
  const batches: Aggregation[][] = [];
  const plain: Aggregation[] = [];
  for (const aggregation of aggregations) {
    if (!aggregation.distinct || aggregation.accumulator.ignoresRepeats) {
      plain.push({ ...aggregation, distinct: false });
      continue;
    }
    const batch = batches.find(([first]) => sameExprs(first.args, aggregation.args));
    if (batch) batch.push(aggregation);
    else batches.push([aggregation]);
  }
  if (batches.length === 0 || !plain.every(isSeparable)) return [...batches, plain];
  return [[...batches[0], ...plain], ...batches.slice(1)];
}

/** `count(DISTINCT x) … GROUP BY k` becomes a grouping by `k, x`, and over that `count(x) … GROUP BY k`. */
function twoLevels(plan: AggregateNode): Plan {
  const distinct = plan.aggregations.filter((aggregation) => aggregation.distinct);
  if (distinct.length === 0) return plan;
  const plain = plan.aggregations.filter((aggregation) => !aggregation.distinct);
  const { partial, final } = splitAggregate({ ...plan, aggregations: plain });
  const values = distinct[0].args.map((expr) => definitionOf(expr, 'value'));
  // Run on parts of its input, as a partial aggregate may be, this level would let repeats through.
  const lower: AggregateNode = { ...partial, phase: undefined, keys: [...partial.keys, ...values] };
  const upper = final(isOrdered(plan.input) && distinct.some(observesOrder) ? inOrderOfArrival(lower) : lower);
  const args = values.map(({ column }) => ref(column));
  const onceEach = distinct.map((aggregation) => ({ ...aggregation, distinct: false, args }));
  return { ...upper, phase: plan.phase, aggregations: [...onceEach, ...upper.aggregations] };
}

/** The groups, sorted by where their first rows stood in the input. */
function inOrderOfArrival(plan: AggregateNode): Plan {
  const numbered = numberedRows(plan.input);
  const { row } = numbered.positions;
  const arrival = { ...row };
  const input: Plan = {
    ...plan,
    input: numbered,
    aggregations: [...plan.aggregations, { columns: [arrival], accumulator: MIN, args: [ref(row)] }],
  };
  return { kind: 'sort', input, keys: [ascending(ref(arrival))] };
}
