import { and, call, compare, exactLiteral, ref } from '../../../expressions/build.ts';
import type { Column, Expr } from '../../../expressions/expression.ts';
import { ADD, DIVIDE_FLOOR, MODULO, SUBTRACT } from '../../../expressions/primitives/exact.ts';
import { compute, definitionOf } from '../../../plans/build.ts';
import type { Join, Plan } from '../../../plans/plan.ts';
import { BIGINT } from '../../../types.ts';
import { estimateRows, profileOf } from '../../estimates/cardinality.ts';
import { bandBuckets } from './band-buckets.ts';
import { type Band, type Bound, otherSide, withoutScaling } from './inequalities.ts';

/** An interval tries this many points in vain at each of its ends, and looks up one bucket for so many matches. */
const POINTS_PER_BUCKET = 4;
/** Up to this many intervals are stored, with a copy for each bucket. More of them stream past the stored points. */
const MAX_STORED_INTERVALS = 4096;
/** Those copies are at most so many, however long the intervals are. */
const MAX_COPIES = 2 ** 22;

/**
 * A band join, as in `t BETWEEN start AND finish`, cuts the range of the points into buckets. Each interval is repeated
 * for the buckets that it touches, and the bucket is the join's key. The time then follows the number of matches.
 */
export function joinedByBuckets(join: Join, { side, point, lower, upper }: Required<Band>): Plan | undefined {
  // Only an inner join allows for copies of its left rows.
  if (side === 'right' && join.type !== 'inner') return undefined;
  const [points, intervals] = [join[side], join[otherSide(side)]];
  const storesIntervals = estimateRows(intervals) <= Math.min(MAX_STORED_INTERVALS, estimateRows(points));
  const most = storesIntervals ? MAX_COPIES / estimateRows(intervals) : Infinity;
  const wanted = Math.ceil(Math.min(estimateRows(points) / POINTS_PER_BUCKET, most));
  const buckets = bandBuckets(point, profileOf(points), wanted);
  if (!buckets) return undefined;

  const integer = (value: bigint) => exactLiteral(BIGINT, value);
  const first = definitionOf(buckets.nearest(endOf(lower)), 'first');
  const copy: Column = { name: 'copy', type: BIGINT };
  const count = call(
    ADD,
    BIGINT,
    call(SUBTRACT, BIGINT, buckets.nearest(endOf(upper)), ref(first.column)),
    integer(1n),
  );
  // The remainder changes nothing, but proves the key's range.
  const bucket = definitionOf(
    call(MODULO, BIGINT, call(ADD, BIGINT, ref(first.column), ref(copy)), integer(buckets.last + 1n)),
    'bucket',
  );
  const copies = compute({ kind: 'series', input: compute(intervals, [first]), count, column: copy }, [bucket]);
  const own = definitionOf(buckets.ofPoint(point), 'bucket');
  const condition = and([compare('=', ref(own.column), ref(bucket.column)), join.condition]);
  const joined: Join = { ...join, left: compute(points, [own]), right: copies, condition, build: 'right' };
  if (storesIntervals) return joined;
  return join.type === 'inner' ? { ...joined, left: joined.right, right: joined.left } : { ...joined, build: 'left' };
}

/** An end of the interval at the scale of the points. Rounded down, it shuts none of them out. */
const endOf = ({ left, right }: Bound): Expr =>
  withoutScaling(left).factors.reduce((end, factor) => call(DIVIDE_FLOOR, end.type, end, factor), right);
