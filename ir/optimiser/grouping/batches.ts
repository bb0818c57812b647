import { compare, ref } from '../../expressions/build.ts';
import type { Aggregation } from '../../plans/aggregation.ts';
import { compute, join, readShared, restated } from '../../plans/build.ts';
import type { AggregateNode, Definition, Plan } from '../../plans/plan.ts';
import { columnRenamer } from '../../plans/rename.ts';
import { mapExpressions } from '../../plans/rewrite.ts';
import { share } from '../subplans/sharing.ts';

/**
 * Aggregates in batches that each need a plan of their own, which `expand` makes. With several, it stores the input,
 * groups it once for each, and joins the groups. The first batch defines the keys' columns.
 */
export function inBatches(
  plan: AggregateNode,
  batches: readonly Aggregation[][],
  expand: (batch: AggregateNode) => Plan,
): Plan {
  if (batches.length === 1) return expand({ ...plan, aggregations: batches[0] });
  const { input, keys } = plan;
  // The keys are computed before the paths part, so that even volatile ones agree.
  const computed = keys.map(({ column, expr }): Definition => ({ column: { ...column }, expr }));
  const shared = share('grouped', compute(input, computed));
  const parts = batches.map((aggregations, batch) => {
    const reader = readShared(shared.name, shared.source);
    const ownKeys = computed.map(({ column }, i) => (batch ? restated(column) : { ...keys[i], expr: ref(column) }));
    const part: AggregateNode = { kind: 'aggregate', input: reader.plan, keys: ownKeys, aggregations };
    return { plan: expand(mapExpressions(part, columnRenamer(shared.columns, reader.columns))), keys: ownKeys };
  });
  return parts.slice(1).reduce((joined: Plan, part) => {
    const sameKeys = keys.map(({ column }, i) => compare('same', ref(column), ref(part.keys[i].column)));
    return join('inner', joined, part.plan, sameKeys);
  }, parts[0].plan);
}
