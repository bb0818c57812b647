import { and, call, compare, ref } from '../../../expressions/build.ts';
import { MIRRORED } from '../../../expressions/evaluate.ts';
import type { Column, Expr } from '../../../expressions/expression.ts';
import { ADD, SUBTRACT } from '../../../expressions/primitives/exact.ts';
import { compute, definitionOf, filter, readShared } from '../../../plans/build.ts';
import type { AsofJoin, Join, Plan, SharedScan } from '../../../plans/plan.ts';
import { columnRenamer } from '../../../plans/rename.ts';
import type { WindowPositions } from '../../../plans/window.ts';
import { BIGINT, BOOLEAN } from '../../../types.ts';
import type { Bound } from './inequalities.ts';

/**
 * Gives each row the nearest of some sorted points that meets a bound, by an ASOF join. `read` gives a column of that
 * point, such as its place, or NULL if there is none.
 */
export function withNearest(
  rows: Plan,
  points: SharedScan,
  { row, peerStart }: WindowPositions,
  { left, right, operator }: Bound,
): { plan: Plan; read: (column: Column) => Expr } {
  const again = readShared(points.name, points.source);
  const adapt = columnRenamer(points.columns, again.columns);
  const plan: AsofJoin = {
    kind: 'asof',
    left: rows,
    right: filter(again.plan, [adapt(compare('=', ref(row), ref(peerStart)))]),
    leftKeys: [right],
    rightKeys: [adapt(left)],
    operator: MIRRORED[operator] as AsofJoin['operator'],
    mark: { name: 'found', type: BOOLEAN },
  };
  return { plan, read: (column) => adapt(ref(column)) };
}

/** Joins each row to those stored ones whose `place` is from its `start` to before its `end`, by looking up each place. */
export function joinedBySpans(
  rows: Plan,
  [start, end]: readonly [Expr, Expr],
  stored: Plan,
  place: Expr,
  others: readonly Expr[],
): Join {
  const offset: Column = { name: 'offset', type: BIGINT };
  const wanted = definitionOf(call(ADD, BIGINT, start, ref(offset)), 'place');
  const spans: Plan = { kind: 'series', input: rows, count: call(SUBTRACT, BIGINT, end, start), column: offset };
  const condition = and([compare('=', ref(wanted.column), place), ...others]);
  return { kind: 'join', type: 'inner', left: compute(spans, [wanted]), right: stored, condition, build: 'right' };
}
