import { compare, ref } from '../../expressions/build.ts';
import { sameExprs } from '../../expressions/equality.ts';
import { MIN } from '../../functions/aggregate/accumulators.ts';
import { type Aggregation, observesOrder } from '../../plans/aggregation.ts';
import { compute, definitionOf, join, readShared, restated, windowPositions } from '../../plans/build.ts';
import { isSeparable, splitAggregate } from '../../plans/partial-aggregation.ts';
import type { AggregateNode, Definition, Plan } from '../../plans/plan.ts';
import { isOrdered } from '../../plans/properties.ts';
import { columnRenamer } from '../../plans/rename.ts';
import { mapExpressions, rewriteNodes } from '../../plans/rewrite.ts';
import { share } from '../sharing.ts';

/**
 * Rewrites DISTINCT aggregations into two levels of grouping, of which the lower one also groups by the operands.
 * Aggregations that cannot share a lower level read the input separately, and are joined on the keys.
 */
export function expandDistinct(root: Plan): Plan {
  return rewriteNodes(root, (node) => {
    if (node.kind !== 'aggregate' || !node.aggregations.some(({ distinct }) => distinct)) return node;
    const batches = batchesOf(node.aggregations);
    return batches.length === 1 ? twoLevels({ ...node, aggregations: batches[0] }) : joinedBatches(node, batches);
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
  const positions = windowPositions();
  const arrival = { ...positions.row };
  const input: Plan = {
    ...plan,
    input: { kind: 'window', input: plan.input, partitionBy: [], orderBy: [], positions, calls: [] },
    aggregations: [...plan.aggregations, { columns: [arrival], accumulator: MIN, args: [ref(positions.row)] }],
  };
  return { kind: 'sort', input, keys: [{ expr: ref(arrival), descending: false, nullsFirst: false }] };
}

/** Stores the input, groups it once for each batch, and joins the groups. The first batch defines the keys' columns. */
function joinedBatches({ input, keys }: AggregateNode, batches: readonly Aggregation[][]): Plan {
  // The keys are computed before the paths part, so that even volatile ones agree.
  const computed = keys.map(({ column, expr }): Definition => ({ column: { ...column }, expr }));
  const shared = share('grouped', compute(input, computed));
  const parts = batches.map((aggregations, batch) => {
    const reader = readShared(shared.name, shared.source);
    const ownKeys = computed.map(({ column }, i) => (batch ? restated(column) : { ...keys[i], expr: ref(column) }));
    const part: AggregateNode = { kind: 'aggregate', input: reader.plan, keys: ownKeys, aggregations };
    return { plan: twoLevels(mapExpressions(part, columnRenamer(shared.columns, reader.columns))), keys: ownKeys };
  });
  return parts.slice(1).reduce((joined: Plan, part) => {
    const sameKeys = keys.map(({ column }, i) => compare('same', ref(column), ref(part.keys[i].column)));
    return join('inner', joined, part.plan, sameKeys);
  }, parts[0].plan);
}
