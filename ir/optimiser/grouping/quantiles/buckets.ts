import { call, caseOf, compare, exactLiteral } from '../../../expressions/build.ts';
import { domainOf } from '../../../expressions/domain.ts';
import type { Expr } from '../../../expressions/expression.ts';
import { DIVIDE } from '../../../expressions/primitives/exact.ts';
import { FLOAT_ABS, FLOAT_FLOOR, FLOAT_MULTIPLY } from '../../../expressions/primitives/float.ts';
import { convert } from '../../../functions/typing/casts.ts';
import { doubleLiteral } from '../../../functions/typing/constants.ts';
import { sizeOf } from '../../../range.ts';
import { boundsOf, DOUBLE, familyOf } from '../../../types.ts';
import { type PlanEstimates, profileOfExpr } from '../../estimates/profile.ts';

/** Gives a value's bucket. It never fails, and never descends as the value rises. Only speed rests on the estimates. */
export type Bucketing = (value: Expr) => Expr;

/** The product of two magnitudes between this and its inverse is far from the limits of a double. */
const HUGE = 1e100;

/** Buckets of one width, of which about `count` hold most of the values, if it is known where those lie. */
export function bucketingOf(value: Expr, input: PlanEstimates, count: number): Bucketing | undefined {
  const family = familyOf(value.type);
  const span = family === 'text' ? undefined : spanOf(value, input);
  if (!span || !(span > 1 / HUGE && span < HUGE)) return undefined;
  const width = 2 ** Math.ceil(Math.log2(span / count));
  if (family === 'float') return (each) => floatBucket(convert(each, DOUBLE), 1 / width);
  return (each) => call(DIVIDE, each.type, each, exactLiteral(each.type, BigInt(Math.max(1, width))));
}

/** The histogram's outermost bounds are left out, since a single outlier sets them. */
function spanOf(value: Expr, input: PlanEstimates): number | undefined {
  const { origin } = profileOfExpr(value, input);
  const bounds = origin?.table.estimates(origin.index).histogram.slice(1, -1);
  if (bounds?.length) return Number(bounds.at(-1)) - Number(bounds[0]);
  if (familyOf(value.type) !== 'exact') return undefined;
  const size = sizeOf(domainOf(value).range);
  return size < sizeOf(boundsOf(value.type)) ? Number(size) : undefined;
}

function floatBucket(value: Expr, scale: number): Expr {
  const isBelow = (operand: Expr, bound: number) => compare('<', operand, doubleLiteral(bound));
  const magnitude = call(FLOAT_ABS, DOUBLE, value);
  return caseOf(
    [
      [isBelow(magnitude, 1 / HUGE), doubleLiteral(0)],
      [isBelow(magnitude, HUGE), call(FLOAT_FLOOR, DOUBLE, call(FLOAT_MULTIPLY, DOUBLE, value, doubleLiteral(scale)))],
      [isBelow(value, 0), doubleLiteral(-Infinity)],
    ],
    doubleLiteral(Infinity),
  );
}
