import { invalidArgument, SinterError } from '../../errors.ts';
import { call, caseOf, compare, literal, onlyIf } from '../../expressions/build.ts';
import type { Expr, Literal, Operation } from '../../expressions/expression.ts';
import { CONVERT } from '../../expressions/primitives/exact.ts';
import { FLOAT_ABS, FLOAT_CEIL, FLOAT_FLOOR } from '../../expressions/primitives/float.ts';
import { unpack } from '../../nested.ts';
import { BIGINT, DOUBLE, INTEGER, INTERVAL, listOf, TIME, TIMESTAMP, TIMESTAMPTZ } from '../../types.ts';
import type { OrderedEntry, OrderedGroup, Overload, OverloadParameter, Rank, Ranked } from '../definition.ts';
import { listValue } from '../nested/build.ts';
import { minus, plus, times } from '../scalar/arithmetic.ts';
import { ELAPSED } from '../times/arithmetic.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, doubleLiteral, integerLiteral } from '../typing/constants.ts';
import { isExactNumber } from '../typing/type-classes.ts';
import { COUNT } from './accumulators.ts';
import { collected } from './lists.ts';

const ZERO = integerLiteral(0);
const ONE = integerLiteral(1);
const HALF = doubleLiteral(0.5);

/** Exact numbers become doubles only once they are fetched, because their few bits sort faster. */
const INTERPOLATED: readonly OverloadParameter[] = [DOUBLE, 'exact', INTERVAL, TIMESTAMP, TIMESTAMPTZ, TIME];

const whole = (rounding: Operation, position: Expr): Expr => convert(call(rounding, DOUBLE, position), BIGINT);

const positionOf = (fraction: Expr, count: Expr): Expr => times(fraction, minus(count, ONE));

const below: Rank = (fraction, count) => whole(FLOAT_FLOOR, positionOf(fraction, count));
const above: Rank = (fraction, count) => whole(FLOAT_CEIL, positionOf(fraction, count));

const reaching: Rank = (fraction, count) => {
  const reached = whole(FLOAT_CEIL, times(fraction, count));
  return caseOf([[compare('=', reached, ZERO), reached]], minus(reached, ONE));
};

type Percentile = (fraction: Expr, ranked: Ranked) => Expr;

const interpolated: Percentile = (fraction, ranked) => {
  const found = [below, above].map((rank) => ranked(rank, fraction));
  const [low, high] = found.map(({ value }) => (isExactNumber(value.type) ? convert(value, DOUBLE) : value));
  const position = positionOf(fraction, found[0].count);
  const share = minus(position, call(FLOAT_FLOOR, DOUBLE, position));
  return caseOf([[compare('=', low, high), low]], plus(low, times(minus(high, low), share)));
};

const discrete: Percentile = (fraction, ranked) => ranked(reaching, fraction).value;

/** In DuckDB's functions, the `least` fraction is -1: a negative one counts from the other end. */
function atFraction(percentile: Percentile, fraction: Literal, value: Expr, group: OrderedGroup, least: number): Expr {
  const share = Number(fraction.value);
  if (!(share >= least && share <= 1)) throw invalidArgument(`the percentile ${share} is not between ${least} and 1`);
  return percentile(share < 0 ? doubleLiteral(-share) : fraction, group.ranked(value, group.descending || share < 0));
}

/** For one fraction, and for a list of them. With WITHIN GROUP they come before the value. */
function overloadsOf(percentile: Percentile, types: readonly OverloadParameter[], withinGroup: boolean) {
  return [DOUBLE, 'list' as const].flatMap((fractions) =>
    types.map(
      (type): Overload<OrderedGroup> => ({
        params: withinGroup ? [fractions, type] : [type, fractions],
        build(args, group) {
          const [value, written] = withinGroup ? args.toReversed() : args;
          const constant = constantOf(fractions === DOUBLE ? written : convert(written, listOf(DOUBLE)));
          if (!constant) throw new SinterError('UNSUPPORTED', 'a percentile that is not a constant is not supported');
          const at = (fraction: Literal) => atFraction(percentile, fraction, value, group, withinGroup ? 0 : -1);
          if (fractions === DOUBLE) return at(constant);
          const shares = constant.value === null ? [] : unpack(constant.type, String(constant.value));
          const list = listValue(shares.map((share) => at(literal(DOUBLE, share))));
          return onlyIf(
            compare('>', group.accumulate(COUNT, value)[0], constant.value === null ? literal(INTEGER, null) : ZERO),
            list,
          );
        },
      }),
    ),
  );
}

const medianOf = (sorted: Float64Array): number => (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;

const DEVIATION_OF_LIST: Operation = {
  name: 'mad',
  yieldsNull: true,
  evaluate([list], { args: [{ type }] }) {
    const values = Float64Array.from(
      unpack(type, String(list)).filter((value) => value !== null),
      Number,
    ).sort();
    const middle = medianOf(values);
    return values.length > 0 ? medianOf(values.map((value) => Math.abs(value - middle)).sort()) : null;
  },
};

/** In a frame that moves, each row has deviations of its own. They are found from a list of its frame's values. */
function medianDeviation(value: Expr, { ranked, rankedInRows, accumulate }: OrderedGroup): Expr {
  if (!rankedInRows) return call(DEVIATION_OF_LIST, DOUBLE, collected(value, accumulate));
  return interpolated(
    HALF,
    ranked(call(FLOAT_ABS, DOUBLE, minus(value, interpolated(HALF, rankedInRows(value)))), false),
  );
}

const deviationInTime = (type: OverloadParameter): Overload<OrderedGroup> => ({
  params: [type],
  build([time], group) {
    const micros = medianDeviation(convert(call(CONVERT, BIGINT, time), DOUBLE), group);
    return call(ELAPSED, INTERVAL, convert(micros, BIGINT));
  },
});

export const PERCENTILES: readonly OrderedEntry[] = [
  {
    names: ['median'],
    description:
      'The middle value, or the mean of the two in the middle. Of values that have no mean, the first of those.',
    example: ['median(x)', '2'],
    withinGroup: false,
    overloads: [...INTERPOLATED, 'any' as const].map((type) => ({
      params: [type],
      build: ([value], { ranked }) => (type === 'any' ? discrete : interpolated)(HALF, ranked(value, false)),
    })),
  },
  {
    names: ['percentile_cont'],
    description:
      'The value at a fraction of the way through the order, interpolated between its neighbours. A list of fractions gives a list.',
    example: ['percentile_cont(0.75) WITHIN GROUP (ORDER BY x)', '3.25'],
    withinGroup: true,
    overloads: overloadsOf(interpolated, INTERPOLATED, true),
  },
  {
    names: ['percentile_disc'],
    description: 'The first value at which that fraction of the values has been reached.',
    example: ['percentile_disc(0.75) WITHIN GROUP (ORDER BY x)', '2'],
    withinGroup: true,
    overloads: overloadsOf(discrete, ['any'], true),
  },
  {
    names: ['quantile_cont'],
    description: 'As `percentile_cont`, with the value as the first argument. A negative fraction counts from the top.',
    example: ['quantile_cont(x, 0.75)', '3.25'],
    withinGroup: false,
    overloads: overloadsOf(interpolated, INTERPOLATED, false),
  },
  {
    names: ['quantile_disc', 'quantile'],
    description: 'As `percentile_disc`, likewise. It is exact under all its names.',
    example: ['quantile_disc(x, 0.75)', '2'],
    withinGroup: false,
    overloads: overloadsOf(discrete, ['any'], false),
  },
  {
    names: ['mad'],
    description: 'The median of the distances from the median.',
    example: ['mad(x)', '0.5'],
    withinGroup: false,
    replaceable: true,
    overloads: [
      { params: [DOUBLE], build: ([value], group) => medianDeviation(value, group) },
      ...[TIMESTAMP, TIMESTAMPTZ, TIME].map(deviationInTime),
    ],
  },
];
