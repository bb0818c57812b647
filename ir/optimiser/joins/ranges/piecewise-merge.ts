import { and, call, compare, exactLiteral, isNull, not, ref } from '../../../expressions/build.ts';
import { MIRRORED } from '../../../expressions/evaluate.ts';
import type { Column, Expr } from '../../../expressions/expression.ts';
import { ADD, SUBTRACT } from '../../../expressions/primitives/exact.ts';
import { conjuncts } from '../../../expressions/traverse.ts';
import { compute, definitionOf, filter, readShared, windowPositions } from '../../../plans/build.ts';
import type { AsofJoin, Join, Plan } from '../../../plans/plan.ts';
import { columnRenamer } from '../../../plans/rename.ts';
import { BIGINT, BOOLEAN } from '../../../types.ts';
import { share } from '../../sharing.ts';
import { type Band, type Bound, otherSide } from './inequalities.ts';

/**
 * An inner join by piecewise merging. The points are sorted and numbered, so the matches of an interval are a span of
 * numbers. An ASOF join finds each end of the span, and each number in it fetches its point. That needs nothing but an
 * order, and the time follows the matches however the values are spread.
 */
export function joinedByMerging(join: Join, { side, point, lower, upper }: Band): Plan {
  const positions = windowPositions();
  const points = share('points', {
    kind: 'window',
    input: filter(join[side], [not(isNull(point))]),
    partitionBy: [],
    orderBy: [{ expr: point, descending: false, nullsFirst: false }],
    positions,
    calls: [],
  });
  let intervals = join[otherSide(side)];
  /** Gives each interval the nearest point within one of its bounds, and returns how to read that point's columns. */
  const nearest = ({ left, right, operator }: Bound): ((column: Column) => Expr) => {
    const again = readShared(points.name, points.source);
    const adapt = columnRenamer(points.columns, again.columns);
    intervals = {
      kind: 'asof',
      left: intervals,
      right: filter(again.plan, [adapt(compare('=', ref(positions.row), ref(positions.peerStart)))]),
      leftKeys: [right],
      rightKeys: [adapt(left)],
      operator: MIRRORED[operator] as AsofJoin['operator'],
      mark: { name: 'found', type: BOOLEAN },
    };
    return (column) => adapt(ref(column));
  };
  const [least, greatest] = [lower && nearest(lower), upper && nearest(upper)];
  const start = least?.(positions.peerStart) ?? exactLiteral(BIGINT, 0);
  const end = greatest?.(positions.peerEnd) ?? least?.(positions.size) ?? start;

  const offset: Column = { name: 'offset', type: BIGINT };
  const place = definitionOf(call(ADD, BIGINT, start, ref(offset)), 'place');
  const spans: Plan = { kind: 'series', input: intervals, count: call(SUBTRACT, BIGINT, end, start), column: offset };
  const others = conjuncts(join.condition).filter((term) => term !== lower?.term && term !== upper?.term);
  const condition = and([compare('=', ref(place.column), ref(positions.row)), ...others]);
  return { ...join, left: compute(spans, [place]), right: points, condition, build: 'right' };
}
