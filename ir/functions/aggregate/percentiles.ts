import { invalidArgument, SinterError } from '../../errors.ts';
import { call, caseOf, compare, isNull, onlyIf } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { FLOAT_CEIL, FLOAT_FLOOR } from '../../expressions/primitives/float.ts';
import type { SortKey } from '../../plans/plan.ts';
import { DOUBLE, INTEGER, INTERVAL } from '../../types.ts';
import type { OrderedEntry, OrderedGroup, OverloadParameter } from '../definition.ts';
import { minus, plus, times } from '../scalar/arithmetic.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, doubleLiteral, integerLiteral } from '../typing/constants.ts';
import { isExactNumber } from '../typing/type-classes.ts';
import { ANY, COUNT } from './accumulators.ts';

// Percentiles and the mode sort each group in a window, where a row can fetch the value at a rank; the group then
// keeps that.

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

function ranked(value: Expr, { sorted, descending, accumulate }: OrderedGroup) {
  const partition = sorted([nullsLast(value, descending)]);
  const inFirstRow = (result: Expr): Expr => onlyIf(compare('=', partition.row, ZERO), result);
  const keep = (result: Expr): Expr => accumulate(ANY, inFirstRow(result))[0];
  return {
    count: partition.over({ start: ZERO, end: partition.size })(COUNT, value)[0],
    at: (position: Expr): Expr => keep(partition.fetch(value, inFirstRow(position))),
    keep,
  };
}

const whole = (rounding: Operation, position: Expr): Expr => convert(call(rounding, DOUBLE, position), INTEGER);

function interpolated(fraction: Expr, value: Expr, group: OrderedGroup): Expr {
  const { count, at, keep } = ranked(value, group);
  const position = times(checkedFraction(fraction), minus(count, ONE));
  const [below, above] = [FLOAT_FLOOR, FLOAT_CEIL]
    .map((rounding) => at(whole(rounding, position)))
    .map((neighbour) => (isExactNumber(value.type) ? convert(neighbour, DOUBLE) : neighbour));
  const share = keep(minus(position, call(FLOAT_FLOOR, DOUBLE, position)));
  return caseOf([[compare('=', below, above), below]], plus(below, times(minus(above, below), share)));
}

function discrete(fraction: Expr, value: Expr, group: OrderedGroup): Expr {
  const { count, at } = ranked(value, group);
  const rank = whole(FLOAT_CEIL, times(checkedFraction(fraction), count));
  return at(caseOf([[compare('=', rank, ZERO), ZERO]], minus(rank, ONE)));
}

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
