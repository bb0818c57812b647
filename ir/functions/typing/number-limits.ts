import { and, compare, exactLiteral, literal, TRUE } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { boundsOf, type SqlType } from '../../types.ts';
import { powerOfTen } from './constants.ts';
import { isFloat, scaleOf } from './type-classes.ts';

const LARGEST_REAL = 3.4028234663852886e38;

/** A cast may round a float to six digits first, which moves it by less than this share. */
const DOUBT = 1e-5;

const within = (value: Expr, low: Expr, high: Expr): Expr =>
  and([compare('>=', value, low), compare('<=', value, high)]);

/** Whether a number can be cast to another type of number. For a float that is close to a limit, only `mayFit` holds. */
export function fitsType(value: Expr, type: SqlType): { surelyFits: Expr; mayFit?: Expr } {
  const { min, max } = boundsOf(type);
  if (isFloat(value.type)) {
    const unit = Number(powerOfTen(scaleOf(type)));
    const [low, high] = isFloat(type)
      ? [-LARGEST_REAL, LARGEST_REAL]
      : [(Number(min) - 0.5) / unit, (Number(max) + 0.5) / unit];
    const [surelyFits, mayFit] = [1 - DOUBT, 1 + DOUBT].map((share) =>
      within(value, literal(value.type, low * share), literal(value.type, high * share)),
    );
    // A REAL also holds NaN and the infinities.
    return { surelyFits, mayFit: isFloat(type) ? TRUE : mayFit };
  }
  if (isFloat(type)) return { surelyFits: TRUE };
  const gained = scaleOf(type) - scaleOf(value.type);
  const factor = powerOfTen(Math.abs(gained));
  // Halves round away from zero.
  const limitOf = (bound: bigint, own: bigint) => {
    const limit = gained > 0 ? bound / factor : bound * factor + (factor - 1n) / 2n;
    return limit < own ? limit : own;
  };
  const own = boundsOf(value.type);
  return {
    surelyFits: within(
      value,
      exactLiteral(value.type, -limitOf(-min, -own.min)),
      exactLiteral(value.type, limitOf(max, own.max)),
    ),
  };
}
