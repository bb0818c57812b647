import { ref } from '../../../expressions/build.ts';
import { sameExpr } from '../../../expressions/equality.ts';
import { hasComparisonKey } from '../../../functions/typing/type-classes.ts';
import { type Aggregation, observesOrder } from '../../../plans/aggregation.ts';
import { compute, definitionOf } from '../../../plans/build.ts';
import { isSeparable } from '../../../plans/partial-aggregation.ts';
import type { AggregateNode, Plan } from '../../../plans/plan.ts';
import { rewriteNodes } from '../../../plans/rewrite.ts';
import { estimateRows, profileOf } from '../../estimates/cardinality.ts';
import { varietyOf } from '../../estimates/profile.ts';
import { inBatches } from '../batches.ts';
import { bucketingOf } from './buckets.ts';
import { byCounting, bySelecting, bySorting, type Quantiles } from './methods.ts';

/** Fewer rows are sorted in less time than the other methods' pipelines take to compile. */
const MIN_ROWS = 2 ** 17;

/** With this many rows for each pair of a group and a value, counting leaves next to nothing to sort. */
const ROWS_PER_COUNT = 16;

/** The counts of all groups' buckets stay in the cache, and one group has no use for more than these. */
const MAX_BUCKETS = { inAll: 2 ** 16, inGroup: 2 ** 12 };

/** Selecting pays if it sorts no more than one bucket in this many. */
const BUCKETS_PER_RANK = 8;

type Method = (quantiles: Quantiles) => Plan;

const isQuantile = ({ accumulator }: Aggregation): boolean => accumulator.quantile !== undefined;

/** Replaces medians and percentiles by groupings and windows. Those of one value, in one order, share a plan. */
export function expandQuantiles(root: Plan): Plan {
  return rewriteNodes(root, (node) => {
    if (node.kind !== 'aggregate' || !node.aggregations.some(isQuantile)) return node;
    const batches = byValue(node.aggregations.filter(isQuantile));
    const methods = new Map<unknown, Method>();
    const others = node.aggregations.filter((aggregation) => !isQuantile(aggregation));
    for (const batch of batches) methods.set(batch[0].columns[0], methodFor(node, batch));
    const host = batches.find(([{ columns }]) => canCarry(methods.get(columns[0]), others));
    if (host) host.push(...others);
    else if (others.length > 0) batches.push(others);
    return inBatches(node, batches, (batch) => methods.get(batch.aggregations[0].columns[0])?.(parted(batch)) ?? batch);
  });
}

function byValue(aggregations: readonly Aggregation[]): Aggregation[][] {
  const batches: Aggregation[][] = [];
  for (const aggregation of aggregations) {
    const { accumulator, args } = aggregation;
    const batch = batches.find(
      ([first]) =>
        sameExpr(first.args[0], args[0]) && first.accumulator.quantile?.descending === accumulator.quantile?.descending,
    );
    if (batch) batch.push(aggregation);
    else batches.push([aggregation]);
  }
  return batches;
}

/** Whether a method can compute other aggregations on its way. */
const canCarry = (method: Method | undefined, others: readonly Aggregation[]): boolean =>
  method === bySorting ? !others.some(observesOrder) : method === byCounting && others.every(isSeparable);

function methodFor(plan: AggregateNode, batch: readonly Aggregation[]): Method {
  const [value] = batch[0].args;
  const rows = estimateRows(plan.input);
  if (rows < MIN_ROWS || hasComparisonKey(value.type)) return bySorting;
  const [groups, values] = [estimateRows(plan), varietyOf(value, profileOf(plan.input))];
  if (groups * values * ROWS_PER_COUNT <= rows) return byCounting;
  const buckets = Math.min(MAX_BUCKETS.inGroup, MAX_BUCKETS.inAll / groups, rows / groups / ROWS_PER_COUNT);
  const bucketOf = buckets >= BUCKETS_PER_RANK * batch.length && bucketingOf(value, profileOf(plan.input), buckets);
  if (bucketOf) return (quantiles) => bySelecting(quantiles, bucketOf);
  return groups * values <= rows ? byCounting : bySorting;
}

/** The methods read the keys and the value several times, so those are computed first. */
function parted({ input, keys, aggregations }: AggregateNode): Quantiles {
  const [{ args, accumulator }] = aggregations;
  const value = definitionOf(args[0], 'value');
  const computed = keys.map(({ expr }) => definitionOf(expr, 'key'));
  return {
    input: compute(input, [...computed, value]),
    keys: keys.map(({ column }, at) => ({ column, expr: ref(computed[at].column) })),
    value: value.column,
    descending: accumulator.quantile?.descending === true,
    wanted: aggregations.flatMap(({ accumulator: { quantile }, args: [, fraction], columns }) =>
      quantile ? { columns, rankAmong: (count) => quantile.rank(fraction, count) } : [],
    ),
    others: aggregations.filter((aggregation) => !isQuantile(aggregation)),
  };
}
