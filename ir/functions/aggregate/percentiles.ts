import { invalidArgument, SinterError } from '../../errors.ts';
import { call, caseOf, compare, isNull } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { FLOAT_CEIL, FLOAT_FLOOR } from '../../expressions/primitives/float.ts';
import { type Accumulator, chosenColumn, type Quantile } from '../../plans/accumulator.ts';
import type { SortKey } from '../../plans/plan.ts';
import { BIGINT, DOUBLE, INTERVAL } from '../../types.ts';
import type { OrderedEntry, OrderedGroup, OverloadParameter } from '../definition.ts';
import { minus, plus, times } from '../scalar/arithmetic.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, doubleLiteral, integerLiteral } from '../typing/constants.ts';
import { isExactNumber } from '../typing/type-classes.ts';
import { ANY } from './accumulators.ts';

// Percentiles ask for the values at ranks, and the optimiser chooses how to find those. The mode sorts each group in a
// window, where a row can fetch the first value.

const ZERO = integerLiteral(0);
const ONE = integerLiteral(1);

/** Exact numbers become doubles only once they are fetched, because their few bits sort faster. */
const INTERPOLATED: readonly OverloadParameter[] = [DOUBLE, 'exact', INTERVAL];

const nullsLast = (expr: Expr, descending: boolean): SortKey => ({ expr, descending, nullsFirst: false });

function checkedFraction(fraction: Expr): Expr {
  const constant = constantOf(fraction);
  if (!constant) throw new SinterError('UNSUPPORTED', 'a percentile that is not a constant is not supported');
  if (constant.value === null || (Number(constant.value) >= 0 && Number(constant.value) <= 1)) return constant;
  throw invalidArgument(`the percentile ${constant.value} is not between 0 and 1`);
}

const whole = (rounding: Operation, position: Expr): Expr => convert(call(rounding, DOUBLE, position), BIGINT);

const positionOf = (fraction: Expr, count: Expr): Expr => times(fraction, minus(count, ONE));

/** The value at a rank, in ascending and in descending order. */
const atRank = (name: string, rank: Quantile['rank']): Accumulator[] =>
  [false, true].map((descending) => ({
    ...ANY,
    name,
    state: [chosenColumn(name), { name: 'count', type: BIGINT, initial: null }],
    ignoresRepeats: false,
    quantile: { descending, rank },
  }));

const NEIGHBOURS = [
  atRank('below', (fraction, count) => whole(FLOAT_FLOOR, positionOf(fraction, count))),
  atRank('above', (fraction, count) => whole(FLOAT_CEIL, positionOf(fraction, count))),
];

const REACHING = atRank('reaching', (fraction, count) => {
  const reached = whole(FLOAT_CEIL, times(fraction, count));
  return caseOf([[compare('=', reached, convert(ZERO, BIGINT)), reached]], minus(reached, ONE));
});

function interpolated(given: Expr, value: Expr, { descending, accumulate }: OrderedGroup): Expr {
  const fraction = checkedFraction(given);
  const states = NEIGHBOURS.map((orders) => accumulate(orders[Number(descending)], value, fraction));
  const [below, above] = states.map(([each]) => (isExactNumber(value.type) ? convert(each, DOUBLE) : each));
  const position = positionOf(fraction, states[0][1]);
  const share = minus(position, call(FLOAT_FLOOR, DOUBLE, position));
  return caseOf([[compare('=', below, above), below]], plus(below, times(minus(above, below), share)));
}

const discrete = (fraction: Expr, value: Expr, { descending, accumulate }: OrderedGroup): Expr =>
  accumulate(REACHING[Number(descending)], value, checkedFraction(fraction))[0];

function mostFrequent(value: Expr, { sorted, descending, accumulate }: OrderedGroup): Expr {
  const frequency = sorted([], value).size;
  const best = sorted([nullsLast(isNull(value), false), nullsLast(frequency, true), nullsLast(value, descending)]);
  return accumulate(ANY, best.fetch(value, ZERO))[0];
}

export const PERCENTILES: readonly OrderedEntry[] = [
  {
    names: ['median'],
    description: 'The middle value, or the mean of the two in the middle.',
    example: ['median(x)', '2'],
    withinGroup: false,
    overloads: INTERPOLATED.map((type) => ({
      params: [type],
      build: ([value], group) => interpolated(doubleLiteral(0.5), value, group),
    })),
  },
  {
    names: ['percentile_cont'],
    description: 'The value at a fraction of the way through the order, interpolated between its neighbours.',
    example: ['percentile_cont(0.75) WITHIN GROUP (ORDER BY x)', '3.25'],
    withinGroup: true,
    overloads: INTERPOLATED.map((type) => ({
      params: [DOUBLE, type],
      build: ([fraction, value], group) => interpolated(fraction, value, group),
    })),
  },
  {
    names: ['percentile_disc'],
    description: 'The first value at which that fraction of the values has been reached.',
    example: ['percentile_disc(0.75) WITHIN GROUP (ORDER BY x)', '2'],
    withinGroup: true,
    overloads: [{ params: [DOUBLE, 'any'], build: ([fraction, value], group) => discrete(fraction, value, group) }],
  },
  {
    names: ['quantile_cont'],
    description: 'As `percentile_cont`, with the value as the first argument.',
    example: ['quantile_cont(x, 0.75)', '3.25'],
    withinGroup: false,
    overloads: INTERPOLATED.map((type) => ({
      params: [type, DOUBLE],
      build: ([value, fraction], group) => interpolated(fraction, value, group),
    })),
  },
  {
    names: ['quantile_disc', 'quantile'],
    description: 'As `percentile_disc`, with the value as the first argument.',
    example: ['quantile_disc(x, 0.75)', '2'],
    withinGroup: false,
    overloads: [{ params: ['any', DOUBLE], build: ([value, fraction], group) => discrete(fraction, value, group) }],
  },
  {
    names: ['mode'],
    description: 'The most frequent value; of several, the first in the order.',
    example: ['mode() WITHIN GROUP (ORDER BY x)', '2'],
    withinGroup: true,
    overloads: [{ params: ['any'], build: ([value], group) => mostFrequent(value, group) }],
  },
];
