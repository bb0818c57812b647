import { and, coalesce, compare, exactLiteral, FALSE, isNull, not, ref } from '../../../expressions/build.ts';
import { conjuncts } from '../../../expressions/traverse.ts';
import { MAX, MIN } from '../../../functions/aggregate/accumulators.ts';
import { aggregationOf } from '../../../plans/aggregation.ts';
import { compute, filter, numberedRows } from '../../../plans/build.ts';
import { ascending } from '../../../plans/ordering.ts';
import type { Join, Plan } from '../../../plans/plan.ts';
import { outputSet } from '../../../plans/traverse.ts';
import { BOOLEAN, INTEGER } from '../../../types.ts';
import { isHarmless, readsAny } from '../../filters/predicates.ts';
import { boundsOn, isLower } from './inequalities.ts';

/**
 * A semi, anti or mark join on one or two inequalities looks at no pairs. Some row exceeds a value if the greatest does.
 * The rows that meet a further inequality come first in a sort, so a running maximum serves, which an ASOF join fetches.
 */
export function joinedByExtremes(join: Join): Plan | undefined {
  const bounds = boundsOn(join, 'left');
  const others = conjuncts(join.condition).filter((term) => !bounds.some((bound) => bound.term === term));
  if (bounds.length === 0 || bounds.length > 2) return undefined;
  if (others.some((term) => readsAny(term, outputSet(join.right)) || !isHarmless(term))) return undefined;
  const [tested, sorted] = bounds;
  const extreme = aggregationOf(isLower(tested) ? MIN : MAX, [tested.right]);
  const condition = and([...others, compare(tested.operator, tested.left, ref(extreme.columns[0]))]);
  if (!sorted) {
    const right: Plan = { kind: 'aggregate', input: join.right, keys: [], aggregations: [extreme] };
    return { ...join, right, condition, build: 'right' };
  }

  const order = { ...ascending(sorted.right), descending: !isLower(sorted) };
  const numbered = numberedRows(filter(join.right, [not(isNull(sorted.right))]), [order]);
  const spans = [{ start: exactLiteral(INTEGER, 0), end: ref(numbered.positions.peerEnd) }];
  const searched: Plan = {
    kind: 'asof',
    left: join.left,
    right: { ...numbered, calls: [{ kind: 'frame', spans, aggregations: [extreme] }] },
    leftKeys: [sorted.left],
    rightKeys: [sorted.right],
    operator: sorted.operator,
    mark: { name: 'found', type: BOOLEAN },
  };
  const found = coalesce([condition, FALSE]);
  if (join.mark) return compute(searched, [{ column: join.mark, expr: found }]);
  return filter(searched, [join.type === 'semi' ? found : not(found)]);
}
