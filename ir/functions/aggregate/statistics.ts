import { call, caseOf, compare, isNull, not, onlyIf } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { FLOAT_DIVIDE, FLOAT_SQRT } from '../../expressions/primitives/float.ts';
import { DOUBLE } from '../../types.ts';
import type { Accumulate, Overload, OverloadedEntry } from '../definition.ts';
import { minus, times } from '../scalar/arithmetic.ts';
import { convert } from '../typing/casts.ts';
import { doubleLiteral, integerLiteral } from '../typing/constants.ts';
import { COUNT, SUM } from './accumulators.ts';
import { COMOMENT } from './comoment.ts';
import { ifMoreThan } from './totals.ts';

const divided = (a: Expr, b: Expr): Expr => call(FLOAT_DIVIDE, DOUBLE, a, convert(b, DOUBLE));
const root = (value: Expr): Expr => call(FLOAT_SQRT, DOUBLE, value);
const isZero = (value: Expr): Expr => compare('=', value, doubleLiteral(0));

/** The sums over the rows in which both `y` and `x` have a value. Each is requested only if a function reads it. */
class Moments {
  constructor(
    readonly y: Expr,
    readonly x: Expr,
    private readonly accumulate: Accumulate,
  ) {}

  count(): Expr {
    return this.accumulate(COUNT, this.x)[0];
  }

  comoment(a: Expr, b: Expr): Expr {
    return this.accumulate(COMOMENT, a, b)[0];
  }

  mean(value: Expr): Expr {
    return divided(this.accumulate(SUM, value)[0], this.count());
  }

  /** A sample has lost one degree of freedom; a population none. */
  covariance(lost: 0 | 1): Expr {
    const count = this.count();
    return ifMoreThan(lost, count, divided(this.comoment(this.y, this.x), minus(count, integerLiteral(lost))));
  }

  /** `result` where `value` is not the same in all rows, else NULL. */
  ifVaries(value: Expr, result: Expr): Expr {
    return onlyIf(not(isZero(this.comoment(value, value))), result);
  }

  slope(): Expr {
    return this.ifVaries(this.x, divided(this.comoment(this.y, this.x), this.comoment(this.x, this.x)));
  }

  correlation(): Expr {
    const { x, y } = this;
    const spread = root(times(this.comoment(x, x), this.comoment(y, y)));
    return onlyIf(not(isZero(spread)), divided(this.comoment(y, x), spread));
  }
}

const ofOne = (compute: (moments: Moments) => Expr): Overload<Accumulate>[] => [
  { params: [DOUBLE], build: ([x], accumulate) => compute(new Moments(x, x, accumulate)) },
];

const ofPairs = (compute: (moments: Moments) => Expr): Overload<Accumulate>[] => [
  {
    params: [DOUBLE, DOUBLE],
    build: ([y, x], accumulate) =>
      compute(new Moments(onlyIf(not(isNull(x)), y), onlyIf(not(isNull(y)), x), accumulate)),
  },
];

export const STATISTICS: readonly OverloadedEntry<Accumulate>[] = [
  {
    names: ['var_samp', 'variance'],
    description: 'The variance of a sample.',
    example: ['round(var_samp(x), 3)', '7.333'],
    overloads: ofOne((moments) => moments.covariance(1)),
  },
  {
    names: ['var_pop'],
    description: 'The variance of a population.',
    example: ['round(var_pop(x), 3)', '5.5'],
    overloads: ofOne((moments) => moments.covariance(0)),
  },
  {
    names: ['stddev_samp', 'stddev'],
    description: 'The standard deviation of a sample.',
    example: ['round(stddev_samp(x), 3)', '2.708'],
    overloads: ofOne((moments) => root(moments.covariance(1))),
  },
  {
    names: ['stddev_pop'],
    description: 'The standard deviation of a population.',
    example: ['round(stddev_pop(x), 3)', '2.345'],
    overloads: ofOne((moments) => root(moments.covariance(0))),
  },
  {
    names: ['covar_samp'],
    description: 'The covariance of a sample of pairs.',
    example: ['round(covar_samp(x, -x), 3)', '-7.333'],
    overloads: ofPairs((moments) => moments.covariance(1)),
  },
  {
    names: ['covar_pop'],
    description: 'The covariance of a population of pairs.',
    example: ['round(covar_pop(x, -x), 3)', '-5.5'],
    overloads: ofPairs((moments) => moments.covariance(0)),
  },
  {
    names: ['corr'],
    description: "Pearson's correlation coefficient.",
    example: ['round(corr(x, x * x), 3)', '0.994'],
    overloads: ofPairs((moments) => moments.correlation()),
  },
  {
    names: ['regr_count'],
    description: 'The number of pairs with no NULL.',
    example: ['regr_count(x, nullif(x, 2))', '2'],
    overloads: ofPairs((moments) => moments.count()),
  },
  ...(['x', 'y'] as const).map(
    (axis): OverloadedEntry<Accumulate> => ({
      names: [`regr_avg${axis}`],
      description: `The mean of ${axis} over the pairs of y and x with no NULL.`,
      example: [`regr_avg${axis}(x, x)`, '3'],
      overloads: ofPairs((moments) => ifMoreThan(0, moments.count(), moments.mean(moments[axis]))),
    }),
  ),
  ...(
    [
      ['x', 'x'],
      ['x', 'y'],
      ['y', 'y'],
    ] as const
  ).map(
    ([a, b]): OverloadedEntry<Accumulate> => ({
      names: [`regr_s${a}${b}`],
      description: `The sum of (${a} − its mean) × (${b} − its mean) over those pairs.`,
      example: [`round(regr_s${a}${b}(x, x))`, '22'],
      overloads: ofPairs((moments) => ifMoreThan(0, moments.count(), moments.comoment(moments[a], moments[b]))),
    }),
  ),
  {
    names: ['regr_slope'],
    description: 'The slope of the least-squares line through pairs of y and x.',
    example: ['round(regr_slope(3 * x + 1, x), 3)', '3'],
    overloads: ofPairs((moments) => moments.slope()),
  },
  {
    names: ['regr_intercept'],
    description: 'Where that line crosses x = 0.',
    example: ['round(regr_intercept(3 * x + 1, x), 3)', '1'],
    overloads: ofPairs((moments) =>
      moments.ifVaries(moments.x, minus(moments.mean(moments.y), times(moments.slope(), moments.mean(moments.x)))),
    ),
  },
  {
    names: ['regr_r2'],
    description: "The share of y's variance that the line explains.",
    example: ['round(regr_r2(x * x, x), 3)', '0.987'],
    overloads: ofPairs((moments) => {
      const correlation = moments.correlation();
      const constant = isZero(moments.comoment(moments.y, moments.y));
      return moments.ifVaries(moments.x, caseOf([[constant, doubleLiteral(1)]], times(correlation, correlation)));
    }),
  },
];
