import { SinterError } from '../../errors.ts';
import { call, exactLiteral } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { MULTIPLY, SUBTRACT } from '../../expressions/primitives/exact.ts';
import { FLOAT_DIVIDE, FLOAT_MULTIPLY } from '../../expressions/primitives/float.ts';
import { DOUBLE, MAX_DECIMAL_DIGITS, REAL, type SqlType } from '../../types.ts';
import type { Overload } from '../definition.ts';
import { direct } from '../operation.ts';
import { convert } from '../typing/casts.ts';
import { doubleFrom } from '../typing/common-type.ts';
import { doubleLiteral, powerOfTen } from '../typing/constants.ts';
import { unscaledDouble } from '../typing/number-casts.ts';
import { decimalWith, QUOTIENT, scaleOf, wholeDigitsOf, widerInteger } from '../typing/type-classes.ts';

/** An operation on two integers, in the wider of their types. */
export const onIntegers = (applied: Operation): Overload<unknown> => ({
  params: ['integer', 'integer'],
  build: ([a, b]) => call(applied, widerInteger(a.type, b.type), a, b),
});

/** An operation on two exact numbers at the finer of their scales. `carry` is how many digits it can add. */
export const onAlignedDecimals = (applied: Operation, carry: number): Overload<unknown> => ({
  params: ['exact', 'exact'],
  build(args) {
    const scale = Math.max(...args.map(({ type }) => scaleOf(type)));
    const wholeDigits = Math.max(...args.map(({ type }) => wholeDigitsOf(type)));
    const aligned = args.map((arg) =>
      scaleOf(arg.type) === scale ? arg : convert(arg, decimalWith(wholeDigitsOf(arg.type), scale)),
    );
    return call(applied, decimalWith(wholeDigits + carry, scale), ...aligned);
  },
});

/** An operation on two floats, or on a float and an exact number. */
export function onFloats(applied: Operation): Overload<unknown>[] {
  const build = (args: readonly Expr[]): Expr => {
    const type = doubleFrom(...args.map((arg) => arg.type));
    return call(applied, type, ...args.map((arg) => convert(arg, type)));
  };
  return [
    direct([REAL, REAL], REAL, applied),
    { params: [DOUBLE, DOUBLE], build },
    { params: [DOUBLE, 'exact'], build },
    { params: ['exact', DOUBLE], build },
  ];
}

/** An operation on one float that keeps its type. */
export const onFloat = (applied: Operation): Overload<unknown>[] =>
  [DOUBLE, REAL].map((param) => ({ params: [param], build: ([value]) => call(applied, value.type, value) }));

/** Negates an exact number. */
export const negated = (value: Expr, type: SqlType = value.type): Expr =>
  call(SUBTRACT, type, exactLiteral(type, 0), value);

/** The exact product, whose scale is the sum of its factors' scales. */
export function decimalProduct(a: Expr, b: Expr): Expr {
  const scale = scaleOf(a.type) + scaleOf(b.type);
  if (scale <= MAX_DECIMAL_DIGITS) {
    return call(MULTIPLY, decimalWith(wholeDigitsOf(a.type) + wholeDigitsOf(b.type), scale), a, b);
  }
  const advice = 'round a factor, or cast one to DOUBLE';
  throw new SinterError('OUT_OF_RANGE', `a product with ${scale} decimals does not fit a DECIMAL: ${advice}`);
}

/** Divides the integers at a common scale, not the two nearest doubles, so that 0.3 / 0.1 is exactly 3. */
export function decimalQuotient(a: Expr, b: Expr): Expr {
  const atScaleOf = (value: Expr, other: Expr): Expr => {
    const missing = scaleOf(other.type) - scaleOf(value.type);
    const whole = unscaledDouble(value);
    return missing > 0 ? call(FLOAT_MULTIPLY, DOUBLE, whole, doubleLiteral(Number(powerOfTen(missing)))) : whole;
  };
  return call(FLOAT_DIVIDE, QUOTIENT, atScaleOf(a, b), atScaleOf(b, a));
}
