import { exactLiteral, isNull, not, ref } from '../../../expressions/build.ts';
import { conjuncts } from '../../../expressions/traverse.ts';
import { filter, numberedRows } from '../../../plans/build.ts';
import { ascending } from '../../../plans/ordering.ts';
import type { Join, Plan } from '../../../plans/plan.ts';
import { BIGINT } from '../../../types.ts';
import { share } from '../../subplans/sharing.ts';
import { type Band, otherSide } from './inequalities.ts';
import { joinedBySpans, withNearest } from './spans.ts';

/**
 * An inner join by piecewise merging. The points are sorted and numbered, so the matches of an interval are a span of
 * numbers. A search finds each end of the span, and each number in it fetches its point. That needs nothing but an
 * order, and the time follows the matches however the values are spread.
 */
export function joinedByMerging(join: Join, { side, point, lower, upper }: Band): Plan {
  const numbered = numberedRows(filter(join[side], [not(isNull(point))]), [ascending(point)]);
  const { positions } = numbered;
  const points = share('points', numbered);
  const intervals = join[otherSide(side)];
  const least = lower && withNearest(intervals, points, positions, lower);
  const greatest = upper && withNearest(least?.plan ?? intervals, points, positions, upper);
  const start = least?.read(positions.peerStart) ?? exactLiteral(BIGINT, 0);
  const end = greatest?.read(positions.peerEnd) ?? least?.read(positions.size) ?? start;
  const others = conjuncts(join.condition).filter((term) => term !== lower?.term && term !== upper?.term);
  return joinedBySpans((greatest ?? least)?.plan ?? intervals, [start, end], points, ref(positions.row), others);
}
