import { call, caseOf, compare, exactLiteral } from '../../../expressions/build.ts';
import { domainOf } from '../../../expressions/domain.ts';
import type { Expr } from '../../../expressions/expression.ts';
import { DIVIDE, DIVIDE_FLOOR, SUBTRACT } from '../../../expressions/primitives/exact.ts';
import {
  FLOAT_CONVERT,
  FLOAT_FLOOR,
  FLOAT_MULTIPLY,
  FLOAT_SUBTRACT,
  FLOAT_TO_EXACT,
} from '../../../expressions/primitives/float.ts';
import { convert } from '../../../functions/typing/casts.ts';
import { doubleLiteral } from '../../../functions/typing/constants.ts';
import { contains, sizeOf } from '../../../range.ts';
import { BIGINT, boundsOf, DOUBLE, decimal, familyOf, MAX_DECIMAL_DIGITS } from '../../../types.ts';
import { type PlanEstimates, profileOfExpr } from '../../estimates/profile.ts';

/** Up to this span, the arithmetic on buckets fits a BIGINT. */
const MAX_SPAN = 2n ** 62n;
/** With a span between this and its inverse, the arithmetic on buckets is far from the limits of a double. */
const HUGE = 1e100;
/** Where points lie this many times denser than on average, searching them is quicker than trying a bucket's. */
const MAX_CROWDING = 32;

/** Buckets of one width, numbered from 0. A value's bucket never descends as the value rises. */
export interface BandBuckets {
  readonly last: bigint;
  ofPoint(point: Expr): Expr;
  /** Takes any value, even one beyond all points. */
  nearest(value: Expr): Expr;
}

const integer = (value: bigint) => exactLiteral(BIGINT, value);
const WIDEST = decimal(MAX_DECIMAL_DIGITS, 0);
const widest = (value: bigint) => exactLiteral(WIDEST, value);

/** About `count` buckets for the points of a band join, if it is known that those spread over their range. */
export function bandBuckets(point: Expr, points: PlanEstimates, count: number): BandBuckets | undefined {
  const stored = point.kind === 'call' && point.operation === FLOAT_CONVERT ? point.args[0] : point;
  const { origin, variety } = profileOfExpr(stored, points);
  const estimates = familyOf(point.type) === 'text' ? undefined : origin?.table.estimates(origin.index);
  // A filter on the points themselves may have left a narrow part of the range.
  if (!estimates || variety() * MAX_CROWDING < estimates.distinct) return undefined;
  const histogram = estimates.histogram.map(Number).filter(Number.isFinite);
  return familyOf(point.type) === 'float' ? floatBuckets(histogram, count) : exactBuckets(point, histogram, count);
}

/** Whether no two steps of a histogram are far narrower than they would be among evenly spread values. */
function isSpread(histogram: readonly number[], span: number, grain: number): boolean {
  const least = (2 * span) / (histogram.length * MAX_CROWDING);
  return histogram.length > 2 && histogram.slice(2).every((bound, at) => bound - histogram[at] + grain >= least);
}

const clamped = (value: Expr, min: Expr, max: Expr, last: bigint, bucket: Expr): Expr =>
  caseOf(
    [
      [compare('<', value, min), integer(0n)],
      [compare('>', value, max), integer(last)],
    ],
    bucket,
  );

function exactBuckets(point: Expr, histogram: readonly number[], count: number): BandBuckets | undefined {
  const { range } = domainOf(point);
  if (!contains(boundsOf(WIDEST), range) || !isSpread(histogram, Number(sizeOf(range)), 1)) return undefined;
  const width = 1n + (sizeOf(range) - 1n) / BigInt(count);
  const [min, max] = [range.min, range.max].map((bound) => exactLiteral(point.type, bound));
  const isWide = sizeOf(range) > MAX_SPAN;
  // A wide value is divided first, as its distance from the least may not fit its type.
  const floorOf = (value: bigint) => value / width - BigInt(value % width < 0n);
  const last = isWide ? floorOf(range.max) - floorOf(range.min) : (sizeOf(range) - 1n) / width;
  const ofPoint = (value: Expr) =>
    isWide
      ? call(SUBTRACT, BIGINT, call(DIVIDE_FLOOR, WIDEST, value, widest(width)), widest(floorOf(range.min)))
      : call(DIVIDE, BIGINT, call(SUBTRACT, BIGINT, value, min), integer(width));
  return { last, ofPoint, nearest: (value) => clamped(value, min, max, last, ofPoint(value)) };
}

/** Floats have no proven range, so the histogram suggests one. The outer buckets take the rest, and the last one NaN. */
function floatBuckets(bounds: readonly number[], count: number): BandBuckets | undefined {
  // A single outlier sets an outermost bound, so the next ones are taken, with a margin.
  const [low, high] = [bounds[1], bounds[bounds.length - 2]];
  const span = high - low;
  if (!(span > 1 / HUGE && span < HUGE) || !isSpread(bounds, span, 0)) return undefined;
  const [min, max] = [low - span / 2, high + span / 2];
  const scale = count / (max - min);
  const last = BigInt(Math.floor((max - min) * scale));
  const nearest = (operand: Expr) => {
    const value = convert(operand, DOUBLE);
    const offset = call(FLOAT_SUBTRACT, DOUBLE, value, doubleLiteral(min));
    const bucket = call(FLOAT_FLOOR, DOUBLE, call(FLOAT_MULTIPLY, DOUBLE, offset, doubleLiteral(scale)));
    return clamped(value, doubleLiteral(min), doubleLiteral(max), last, call(FLOAT_TO_EXACT, BIGINT, bucket));
  };
  return { last, ofPoint: nearest, nearest };
}
