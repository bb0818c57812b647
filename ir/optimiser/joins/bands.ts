import { and, call, caseOf, compare, exactLiteral, ref } from '../../expressions/build.ts';
import { domainOf } from '../../expressions/domain.ts';
import { sameExpr } from '../../expressions/equality.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { ADD, DIVIDE, MODULO, SUBTRACT } from '../../expressions/primitives/exact.ts';
import { withoutConversion } from '../../expressions/simplify.ts';
import { conjuncts } from '../../expressions/traverse.ts';
import { compute, definitionOf } from '../../plans/build.ts';
import type { Join, Plan } from '../../plans/plan.ts';
import { outputSet } from '../../plans/traverse.ts';
import { sizeOf } from '../../range.ts';
import { BIGINT, familyOf } from '../../types.ts';
import { estimateRows } from '../cardinality.ts';
import { isHarmless } from '../filters/predicates.ts';
import { asInequality } from './condition.ts';

/** An interval tries this many points in vain at each of its ends, and looks up one bucket for so many matches. */
const POINTS_PER_BUCKET = 4;
/** Up to this many intervals are stored, with a copy for each bucket. More of them stream past the stored points. */
const MAX_STORED_INTERVALS = 4096;
/** Those copies are at most so many, however long the intervals are. */
const MAX_COPIES = 2 ** 22;
/** The arithmetic on buckets then fits a BIGINT. */
const MAX_SPAN = 2n ** 62n;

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
  if (!band) return undefined;
  const [points, intervals] = side === 'left' ? [join.left, join.right] : [join.right, join.left];
  const { range } = domainOf(band.point);
  if (sizeOf(range) > MAX_SPAN) return undefined;
  const storesIntervals = estimateRows(intervals) <= Math.min(MAX_STORED_INTERVALS, estimateRows(points));
  const most = storesIntervals ? MAX_COPIES / estimateRows(intervals) : Infinity;
  const width = 1n + (sizeOf(range) - 1n) / BigInt(Math.ceil(Math.min(estimateRows(points) / POINTS_PER_BUCKET, most)));
  const last = (sizeOf(range) - 1n) / width;

  const integer = (value: bigint) => exactLiteral(BIGINT, value);
  const [min, max] = [range.min, range.max].map((bound) => exactLiteral(band.point.type, bound));
  const bucketOf = (value: Expr) => call(DIVIDE, BIGINT, call(SUBTRACT, BIGINT, value, min), integer(width));
  const nearestBucket = (value: Expr) =>
    caseOf(
      [
        [compare('<', value, min), integer(0n)],
        [compare('>', value, max), integer(last)],
      ],
      bucketOf(value),
    );
  const first = definitionOf(nearestBucket(band.low), 'first');
  const copy: Column = { name: 'copy', type: BIGINT };
  const count = call(ADD, BIGINT, call(SUBTRACT, BIGINT, nearestBucket(band.high), ref(first.column)), integer(1n));
  // The remainder changes nothing, but proves the key's range.
  const bucket = definitionOf(
    call(MODULO, BIGINT, call(ADD, BIGINT, ref(first.column), ref(copy)), integer(last + 1n)),
    'bucket',
  );
  const copies = compute({ kind: 'series', input: compute(intervals, [first]), count, column: copy }, [bucket]);
  const own = definitionOf(bucketOf(band.point), 'bucket');
  const condition = and([compare('=', ref(own.column), ref(bucket.column)), join.condition]);
  const joined: Join = { ...join, left: compute(points, [own]), right: copies, condition, build: 'right' };
  if (storesIntervals) return joined;
  return join.type === 'inner' ? { ...joined, left: joined.right, right: joined.left } : { ...joined, build: 'left' };
}

function bandOf(join: Join, pointSide: 'left' | 'right'): Band | undefined {
  const bounds = conjuncts(join.condition)
    .filter(isHarmless)
    .flatMap((term) => asInequality(term, (column) => outputSet(join[pointSide]).has(column)) ?? [])
    .filter(({ left }) => familyOf(left.type) === 'exact');
  for (const lower of bounds.filter(({ operator }) => operator.startsWith('>'))) {
    const point = withoutConversion(lower.left);
    const upper = bounds.find(
      ({ operator, left }) => operator.startsWith('<') && sameExpr(withoutConversion(left), point),
    );
    if (upper) return { point, low: lower.right, high: upper.right };
  }
  return undefined;
}
