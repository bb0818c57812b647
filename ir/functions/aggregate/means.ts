import { call, coalesce, exactLiteral, isNull, not, onlyIf } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { JS_LESS } from '../../expressions/javascript/numbers.ts';
import { BIT_XOR } from '../../expressions/primitives/exact.ts';
import { FLOAT_ABS, FLOAT_SQRT } from '../../expressions/primitives/float.ts';
import type { Accumulator, Formula } from '../../plans/accumulator.ts';
import { BOOLEAN, DOUBLE } from '../../types.ts';
import type { Accumulate, Overload, OverloadedEntry } from '../definition.ts';
import { NATURAL_LOGARITHM } from '../numbers/mathematics.ts';
import { ofHostMath } from '../operation.ts';
import { convert } from '../typing/casts.ts';
import { doubleLiteral } from '../typing/constants.ts';
import { COUNT, SUM } from './accumulators.ts';
import { COMOMENT } from './comoment.ts';
import { add, div, doubleColumns, mul, sub } from './double-formulas.ts';
import { ifMoreThan } from './totals.ts';

/** Combines the values with an associative operator. */
function folding(name: string, combine: (state: Expr, value: Expr) => Expr): Accumulator {
  const fold: Formula = ([state], [value]) => ({ values: [combine(state, value)] });
  return { name, state: [{ name, initial: null }], update: fold, merge: fold };
}

const PRODUCT = folding('product', (state, value) => mul(coalesce([state, doubleLiteral(1)]), value));

const XOR = folding('bit_xor', (state, value) =>
  call(BIT_XOR, state.type, coalesce([state, exactLiteral(state.type, 0)]), value),
);

/** Knuth's two-sum gives what an addition rounded away. Those errors are summed apart. */
const compensate: Formula = ([sum, error], [value, later = doubleLiteral(0)]) => {
  const total = add(sum, value);
  const taken = sub(total, sum);
  return { values: [total, add(error, later, add(sub(sum, sub(total, taken)), sub(value, taken)))] };
};

const COMPENSATED_SUM: Accumulator = {
  name: 'fsum',
  state: doubleColumns('sum', 'error'),
  update: compensate,
  merge: compensate,
};

/** An infinite sum makes its error NaN. */
function compensatedSum(x: Expr, accumulate: Accumulate): Expr {
  const [sum, error] = accumulate(COMPENSATED_SUM, x);
  const isSound = call(JS_LESS, BOOLEAN, call(FLOAT_ABS, DOUBLE, error), doubleLiteral(Infinity));
  return coalesce([onlyIf(isSound, add(sum, error)), sum]);
}

const EXP = ofHostMath('exp', 'exp');

/** An aggregate of doubles that is NULL over no values. */
const ofDoubles = (finish: (x: Expr, count: Expr, accumulate: Accumulate) => Expr): Overload<Accumulate>[] => [
  {
    params: [DOUBLE],
    build([x], accumulate) {
      const [count] = accumulate(COUNT, x);
      return ifMoreThan(0, count, finish(x, convert(count, DOUBLE), accumulate));
    },
  },
];

export const MEANS: readonly OverloadedEntry<Accumulate>[] = [
  {
    names: ['product'],
    description: 'The product, as a DOUBLE.',
    example: ['product(x)', '28'],
    overloads: [{ params: [DOUBLE], build: ([x], accumulate) => accumulate(PRODUCT, x)[0] }],
  },
  {
    names: ['bit_xor'],
    description: 'The bits that are set in an odd number of values.',
    example: ['bit_xor(x)', '6'],
    overloads: [{ params: ['integer'], build: ([x], accumulate) => accumulate(XOR, x)[0] }],
  },
  {
    names: ['fsum', 'kahan_sum', 'sumkahan'],
    description: 'The sum of doubles, with what each addition rounds away carried along.',
    example: ['fsum(x / 10::double)', '1.2'],
    overloads: ofDoubles((x, _, accumulate) => compensatedSum(x, accumulate)),
  },
  {
    names: ['favg'],
    description: 'The mean, from that sum.',
    example: ['favg(x)', '3'],
    overloads: ofDoubles((x, count, accumulate) => div(compensatedSum(x, accumulate), count)),
  },
  {
    names: ['geomean', 'geometric_mean'],
    description: 'The geometric mean.',
    example: ['round(geomean(x), 3)', '2.3'],
    overloads: ofDoubles((x, count, accumulate) =>
      call(EXP, DOUBLE, div(accumulate(SUM, call(NATURAL_LOGARITHM, DOUBLE, x))[0], count)),
    ),
  },
  {
    names: ['weighted_avg', 'wavg'],
    description: 'The mean of the first argument, weighted by the second; NaN if all weights are 0.',
    example: ['weighted_avg(x, 8 - x)', '1.9'],
    overloads: [
      {
        params: [DOUBLE, DOUBLE],
        build([x, weight], accumulate) {
          const [weights, products] = [onlyIf(not(isNull(x)), weight), mul(x, weight)];
          const [count] = accumulate(COUNT, weights);
          return ifMoreThan(0, count, div(accumulate(SUM, products)[0], accumulate(SUM, weights)[0]));
        },
      },
    ],
  },
  {
    names: ['sem'],
    description: 'The standard error of the mean, from the deviation of a population.',
    example: ['round(sem(x), 3)', '1.173'],
    overloads: ofDoubles((x, count, accumulate) => div(call(FLOAT_SQRT, DOUBLE, accumulate(COMOMENT, x, x)[0]), count)),
  },
];
