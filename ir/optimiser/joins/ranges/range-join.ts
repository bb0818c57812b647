import { and, compare, ref } from '../../../expressions/build.ts';
import { conjuncts } from '../../../expressions/traverse.ts';
import { filter, numberedRows, readShared } from '../../../plans/build.ts';
import type { Join, Plan } from '../../../plans/plan.ts';
import { columnRenamer } from '../../../plans/rename.ts';
import { keepsRight } from '../../../plans/traverse.ts';
import { estimateRows } from '../../estimates/cardinality.ts';
import { share } from '../../subplans/sharing.ts';
import { joinedByBuckets } from './bands.ts';
import { joinedByExtremes } from './existence.ts';
import { bandOf, boundsOn, openBandOf } from './inequalities.ts';
import { joinedByOverlap } from './overlaps.ts';
import { joinedByMerging } from './piecewise-merge.ts';
import { tightestBounds } from './tightest-bounds.ts';
import { joinedInTwoOrders } from './two-orders.ts';

/** A test for any match stops at the first. Among this few rows, that is better than finding all of them. */
const MAX_TRIED_ROWS = 1024;

/** A join on two inequalities, such as a band or an overlap, or a test for existence on one. It is not a full one. */
export function joinedByRange(join: Join): Plan | undefined {
  const tightest = tightestBounds(join);
  const narrowed = tightest ? { ...join, condition: and(tightest) } : join;
  const band = bandOf(narrowed, 'left');
  if (join.type === 'inner') {
    const pairs = tightest && joinedByRange(narrowed);
    if (pairs)
      return filter(
        pairs,
        conjuncts(join.condition).filter((term) => !tightest.includes(term)),
      );
    if (band || bandOf(join, 'right')) return joinedByBand(join);
    return joinedByOverlap(join, joinedByBand) ?? joinedInTwoOrders(join);
  }
  const direct = (keepsRight(join) ? undefined : joinedByExtremes(join)) ?? (band && joinedByBuckets(join, band));
  if (direct || boundsOn(join, 'left').length < 2) return direct;
  const stopsEarly = !keepsRight(join) && estimateRows(join.right) < Math.min(MAX_TRIED_ROWS, estimateRows(join.left));
  return stopsEarly ? undefined : joinedByNumbers(join, joinedByRange);
}

/** Finds all the pairs that meet one inequality, and tries the other terms on those. The smaller side is sorted. */
export function joinedByInequality(join: Join): Plan | undefined {
  const band = openBandOf(join, estimateRows(join.left) < estimateRows(join.right) ? 'left' : 'right');
  if (!band) return undefined;
  return join.type === 'inner' ? joinedByMerging(join, band) : joinedByNumbers(join, joinedByInequality);
}

function joinedByBand(join: Join): Plan {
  const band = bandOf(join, 'left') ?? bandOf(join, 'right');
  return band ? (joinedByBuckets(join, band) ?? joinedByMerging(join, band)) : join;
}

/** Only an inner join allows for copies of its left rows. So these are numbered, and an inner one finds each number's matches. */
function joinedByNumbers(join: Join, joinInner: (inner: Join) => Plan | undefined): Plan | undefined {
  const numbered = numberedRows(join.left);
  const left = share('numbered', numbered);
  const again = readShared(left.name, left.source);
  const adapt = columnRenamer(left.columns, again.columns);
  const condition = adapt(join.condition);
  const right = joinInner({ kind: 'join', type: 'inner', left: again.plan, right: join.right, condition });
  const number = ref(numbered.positions.row);
  return right && { ...join, left, right, condition: compare('=', number, adapt(number)), build: 'left' };
}
