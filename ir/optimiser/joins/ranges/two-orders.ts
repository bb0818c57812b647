import { and, call, compare, exactLiteral, ref } from '../../../expressions/build.ts';
import type { Expr } from '../../../expressions/expression.ts';
import { ADD } from '../../../expressions/primitives/exact.ts';
import { conjuncts } from '../../../expressions/traverse.ts';
import { MAX, MIN } from '../../../functions/aggregate/accumulators.ts';
import { aggregationOf } from '../../../plans/aggregation.ts';
import { numberedRows, readShared } from '../../../plans/build.ts';
import { ascending } from '../../../plans/ordering.ts';
import type { Join, Plan, Relation, SharedScan, Window } from '../../../plans/plan.ts';
import { columnRenamer } from '../../../plans/rename.ts';
import { outputColumns } from '../../../plans/traverse.ts';
import { BIGINT } from '../../../types.ts';
import { estimateRows } from '../../estimates/cardinality.ts';
import { share } from '../../subplans/sharing.ts';
import { type Bound, boundsOn, isLower, otherSide } from './inequalities.ts';
import { joinedBySpans, withNearest } from './spans.ts';

const sortedBy = (input: Plan, expr: Expr, descending: boolean): Window =>
  numberedRows(input, [{ ...ascending(expr), descending }]);

/** Drops the points that fail a bound even for the most extreme of the rows. They would only widen the others' spans. */
function withinReach(points: Plan, rows: SharedScan, bounds: readonly Bound[]): Plan {
  const again = readShared(rows.name, rows.source);
  const adapt = columnRenamer(rows.columns, again.columns);
  const aggregations = bounds.map((bound) => aggregationOf(isLower(bound) ? MIN : MAX, [adapt(bound.right)]));
  const terms = bounds.map(({ operator, left }, at) => compare(operator, left, ref(aggregations[at].columns[0])));
  const right: Plan = { kind: 'aggregate', input: again.plan, keys: [], aggregations };
  return { kind: 'join', type: 'semi', left: points, right, condition: and(terms), build: 'right' };
}

const successor = (place: Expr): Expr => call(ADD, BIGINT, place, exactLiteral(BIGINT, 1));

/**
 * An inner join on any two inequalities. As in IEJoin, the rows of one side get a place in each of two orders: `early`
 * in one where a row's matches come first, and `late` in one where they come last. A search gives each row of the other
 * side its `end` in the first order and its `start` in the second, and the condition becomes
 *
 *     early < end AND start <= late
 *
 * That is an overlap of two spans of places. Either `early` lies from `start` to before `end`, or `start` lies after
 * `early` and up to `late`. Few pairs are tried in vain where the two orders mostly agree.
 */
export function joinedInTwoOrders(join: Join): Plan | undefined {
  const side = estimateRows(join.left) < estimateRows(join.right) ? 'left' : 'right';
  const [first, second] = boundsOn(join, side);
  if (!second) return undefined;
  const rows = share('rows', join[otherSide(side)]);
  const present = withinReach(join[side], rows, [first, second]);
  const firstOrder = sortedBy(present, first.left, isLower(first));
  const secondOrder = sortedBy(firstOrder, second.left, !isLower(second));
  const ranked = share('ranked', secondOrder);
  const last = withNearest(rows, ranked, firstOrder.positions, first);
  const next = withNearest(last.plan, ranked, secondOrder.positions, second);
  const searched = share('searched', next.plan);

  const others = conjuncts(join.condition).filter((term) => term !== first.term && term !== second.term);
  const half = (startsFirst: boolean): Relation => {
    const [points, spans] = [ranked, searched].map(({ name, source }) => readShared(name, source));
    const [from, to] = [ranked.columns.concat(searched.columns), points.columns.concat(spans.columns)];
    const adapt = columnRenamer(from, to);
    const [early, late] = [firstOrder, secondOrder].map(({ positions }) => adapt(ref(positions.row)));
    const [end, start] = [last.read(firstOrder.positions.peerEnd), next.read(secondOrder.positions.peerStart)].map(
      adapt,
    );
    const terms = [startsFirst ? compare('<=', start, late) : compare('<', early, end), ...others.map(adapt)];
    const plan = startsFirst
      ? joinedBySpans(spans.plan, [start, end], points.plan, early, terms)
      : joinedBySpans(points.plan, [successor(early), successor(late)], spans.plan, start, terms);
    return { plan, columns: outputColumns(join).map((column) => to[from.indexOf(column)]) };
  };
  // The readers that `share` has made are not used, so the union can define the original columns.
  return { kind: 'union', inputs: [half(true), half(false)], columns: outputColumns(join) };
}
