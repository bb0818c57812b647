import { and, call, compare, onlyIf } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { JS_SQRT } from '../../expressions/javascript/numbers.ts';
import type { Accumulator } from '../../plans/accumulator.ts';
import { DOUBLE } from '../../types.ts';
import type { Accumulate, Overload, OverloadedEntry } from '../definition.ts';
import { doubleLiteral } from '../typing/constants.ts';
import { add, div, doubleColumns, isPositive, mul, sub } from './double-formulas.ts';

/**
 * The count, the mean, and Σ (x − mean)ᵏ for k from 2 to 4. Sums of plain powers would cancel where the mean is large,
 * so the sums are kept central, and are moved whenever the mean moves.
 */
const MOMENTS: Accumulator = {
  name: 'moments',
  state: doubleColumns('n', 'mean', 'm2', 'm3', 'm4'),
  update([before, mean, m2, m3, m4], [x]) {
    const n = add(before, 1);
    const distance = sub(x, mean);
    const shift = div(distance, n);
    const between = mul(before, shift, distance);
    const [shifted2, shifted3] = [mul(m2, shift), mul(m3, shift)];
    const own4 = mul(between, shift, shift, add(mul(n, sub(n, 3)), 3));
    return {
      values: [
        n,
        add(mean, shift),
        add(m2, between),
        add(m3, mul(between, shift, sub(n, 2)), mul(-3, shifted2)),
        add(m4, own4, mul(6, shifted2, shift), mul(-4, shifted3)),
      ],
    };
  },
  merge([before, mean, m2, m3, m4], [added, laterMean, later2, later3, later4]) {
    const n = add(before, added);
    const [a, b] = [div(before, n), div(added, n)];
    const distance = sub(laterMean, mean);
    const between = mul(before, b, distance, distance);
    const shifted2 = mul(3, sub(mul(a, later2), mul(b, m2)));
    const shifted3 = mul(4, sub(mul(a, later3), mul(b, m3)));
    const squared = add(mul(between, sub(1, mul(3, a, b))), mul(6, add(mul(a, a, later2), mul(b, b, m2))));
    return {
      when: isPositive(added),
      values: [
        n,
        add(mean, mul(b, distance)),
        add(m2, later2, between),
        add(m3, later3, mul(add(mul(between, sub(a, b)), shifted2), distance)),
        add(m4, later4, mul(add(mul(squared, distance), shifted3), distance)),
      ],
    };
  },
};

const exceeds = (n: Expr, least: number): Expr => compare('>', n, doubleLiteral(least));
const varies = (m2: Expr): Expr => compare('<>', m2, doubleLiteral(0));

/** The fourth moment over the square of the second, which is divided out in two steps so as not to overflow. */
const standardised4 = ([n, , m2, , m4]: Expr[]): Expr => mul(n, div(m4, m2, m2));

function skewness([n, , m2, m3]: Expr[]): Expr {
  const scale = call(JS_SQRT, DOUBLE, div(sub(n, 1), m2));
  return onlyIf(exceeds(n, 2), mul(div(n, sub(n, 2)), div(m3, m2), scale));
}

function sampleKurtosis(moments: Expr[]): Expr {
  const [n, , m2] = moments;
  const excess = sub(mul(add(n, 1), standardised4(moments)), mul(3, sub(n, 1)));
  return onlyIf(and([exceeds(n, 3), varies(m2)]), div(mul(sub(n, 1), excess), sub(n, 2), sub(n, 3)));
}

function populationKurtosis(moments: Expr[]): Expr {
  const [n, , m2] = moments;
  return onlyIf(and([exceeds(n, 1), varies(m2)]), sub(standardised4(moments), 3));
}

const finishedBy = (finish: (moments: Expr[]) => Expr): Overload<Accumulate>[] => [
  { params: [DOUBLE], build: ([x], accumulate) => finish(accumulate(MOMENTS, x)) },
];

export const HIGHER_MOMENTS: readonly OverloadedEntry<Accumulate>[] = [
  {
    names: ['skewness'],
    description: 'The skewness of a sample; NULL for fewer than 3 values, and NaN if all are equal.',
    example: ['round(skewness(x), 3)', '1.813'],
    overloads: finishedBy(skewness),
    replaceable: true,
  },
  {
    names: ['kurtosis'],
    description: 'The excess kurtosis of a sample; NULL for fewer than 4 values, or if all are equal.',
    example: ['round(kurtosis(x), 3)', '3.483'],
    overloads: finishedBy(sampleKurtosis),
    replaceable: true,
  },
  {
    names: ['kurtosis_pop'],
    description: 'The excess kurtosis of a population; NULL if all values are equal.',
    example: ['round(kurtosis_pop(x), 3)', '-0.736'],
    overloads: finishedBy(populationKurtosis),
    replaceable: true,
  },
];
