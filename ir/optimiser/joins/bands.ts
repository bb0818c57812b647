import { and, call, compare, exactLiteral, ref } from '../../expressions/build.ts';
import { sameExpr } from '../../expressions/equality.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { ADD, MODULO, SUBTRACT } from '../../expressions/primitives/exact.ts';
import { withoutConversion } from '../../expressions/simplify.ts';
import { conjuncts } from '../../expressions/traverse.ts';
import { compute, definitionOf, readShared, windowPositions } from '../../plans/build.ts';
import type { Join, Plan } from '../../plans/plan.ts';
import { columnRenamer } from '../../plans/rename.ts';
import { keepsRight, outputSet } from '../../plans/traverse.ts';
import { BIGINT, familyOf } from '../../types.ts';
import { estimateRows, profileOf } from '../cardinality.ts';
import { isHarmless } from '../filters/predicates.ts';
import { share } from '../sharing.ts';
import { bandBuckets } from './band-buckets.ts';
import { asInequality } from './condition.ts';

/** An interval tries this many points in vain at each of its ends, and looks up one bucket for so many matches. */
const POINTS_PER_BUCKET = 4;
/** Up to this many intervals are stored, with a copy for each bucket. More of them stream past the stored points. */
const MAX_STORED_INTERVALS = 4096;
/** Those copies are at most so many, however long the intervals are. */
const MAX_COPIES = 2 ** 22;

/** `low <= point <= high`, where the point comes from one side and the interval from the other. */
interface Band {
  readonly point: Expr;
  readonly low: Expr;
  readonly high: Expr;
}

/**
 * A band join, as in `t BETWEEN start AND finish`, cuts the range of the points into buckets. Each interval is repeated
 * for the buckets that it touches, and the bucket is the join's key. The time then follows the number of matches.
 */
export function joinedByBuckets(join: Join): Plan | undefined {
  // Only an inner join allows for copies of its left rows.
  const side = bandOf(join, 'left') || join.type !== 'inner' ? 'left' : 'right';
  const band = bandOf(join, side);
  if (!band) return join.type === 'inner' ? undefined : joinedByNumbers(join);
  const [points, intervals] = side === 'left' ? [join.left, join.right] : [join.right, join.left];
  const storesIntervals = estimateRows(intervals) <= Math.min(MAX_STORED_INTERVALS, estimateRows(points));
  const most = storesIntervals ? MAX_COPIES / estimateRows(intervals) : Infinity;
  const wanted = Math.ceil(Math.min(estimateRows(points) / POINTS_PER_BUCKET, most));
  const buckets = bandBuckets(band.point, profileOf(points), wanted);
  if (!buckets) return undefined;

  const integer = (value: bigint) => exactLiteral(BIGINT, value);
  const first = definitionOf(buckets.nearest(band.low), 'first');
  const copy: Column = { name: 'copy', type: BIGINT };
  const count = call(ADD, BIGINT, call(SUBTRACT, BIGINT, buckets.nearest(band.high), ref(first.column)), integer(1n));
  // The remainder changes nothing, but proves the key's range.
  const bucket = definitionOf(
    call(MODULO, BIGINT, call(ADD, BIGINT, ref(first.column), ref(copy)), integer(buckets.last + 1n)),
    'bucket',
  );
  const copies = compute({ kind: 'series', input: compute(intervals, [first]), count, column: copy }, [bucket]);
  const own = definitionOf(buckets.ofPoint(band.point), 'bucket');
  const condition = and([compare('=', ref(own.column), ref(bucket.column)), join.condition]);
  const joined: Join = { ...join, left: compute(points, [own]), right: copies, condition, build: 'right' };
  if (storesIntervals) return joined;
  return join.type === 'inner' ? { ...joined, left: joined.right, right: joined.left } : { ...joined, build: 'left' };
}

/** Where the intervals are the left rows of another kind of join, an inner one finds the matches of each one's number. */
function joinedByNumbers(join: Join): Plan | undefined {
  // A test for any match may stop at the first, which is better than finding all of them among a few points.
  if (!bandOf(join, 'right') || (!keepsRight(join) && estimateRows(join.left) > estimateRows(join.right)))
    return undefined;
  const positions = windowPositions();
  const left = share('intervals', {
    kind: 'window',
    input: join.left,
    partitionBy: [],
    orderBy: [],
    positions,
    calls: [],
  });
  const again = readShared(left.name, left.source);
  const adapt = columnRenamer(left.columns, again.columns);
  const condition = adapt(join.condition);
  const right = joinedByBuckets({ kind: 'join', type: 'inner', left: again.plan, right: join.right, condition });
  const number = ref(positions.row);
  return right && { ...join, left, right, condition: compare('=', number, adapt(number)), build: 'left' };
}

function bandOf(join: Join, pointSide: 'left' | 'right'): Band | undefined {
  const bounds = conjuncts(join.condition)
    .filter(isHarmless)
    .flatMap((term) => asInequality(term, (column) => outputSet(join[pointSide]).has(column)) ?? [])
    .filter(({ left }) => ['exact', 'float'].includes(familyOf(left.type)));
  for (const lower of bounds.filter(({ operator }) => operator.startsWith('>'))) {
    const point = withoutConversion(lower.left);
    const upper = bounds.find(
      ({ operator, left }) => operator.startsWith('<') && sameExpr(withoutConversion(left), point),
    );
    if (upper) return { point, low: lower.right, high: upper.right };
  }
  return undefined;
}
