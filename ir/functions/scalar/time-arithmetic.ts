import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ADD, divisionByZero, SUBTRACT } from '../../expressions/primitives/exact.ts';
import { BIGINT, DATE, DOUBLE, INTEGER, INTERVAL, MICROS_PER_DAY, TIME, TIMESTAMP, TIMESTAMPTZ } from '../../types.ts';
import type { Overload } from '../definition.ts';
import { checkedInstant, direct, operation, TOTAL } from '../operation.ts';
import { addMonths } from '../time/calendar.ts';
import { dayOfInstant, instantOf, timeOfInstant } from '../time/clock.ts';
import { addIntervals, negateInterval, packInterval, spillFractions, unpackInterval } from '../time/interval.ts';
import { convert } from '../typing/casts.ts';
import { constantOf } from '../typing/constants.ts';
import { intervalSpan, midnightOf, wrapTime } from '../typing/time-casts.ts';

/** Moves a timestamp by an interval's months, then by its days and time. The result may be out of range. */
export function shiftInstant(instant: bigint, interval: bigint): bigint {
  const { months, days, micros } = unpackInterval(interval);
  return instantOf(addMonths(dayOfInstant(instant), months) + days, timeOfInstant(instant)) + micros;
}

function scaleInterval(interval: bigint, scale: (field: number) => number): bigint {
  const { months, days, micros } = unpackInterval(interval);
  return packInterval(spillFractions(scale(months), scale(days), scale(Number(micros))));
}

const SHIFT = operation('+', (instant: bigint, interval: bigint) => checkedInstant(shiftInstant(instant, interval)));
const SHIFT_TIME = operation('+', (time: bigint, by: bigint) => wrapTime(time + unpackInterval(by).micros), TOTAL);
const ADD_INTERVALS = operation('+', (a: bigint, b: bigint) =>
  packInterval(addIntervals(unpackInterval(a), unpackInterval(b))),
);
const NEGATE_INTERVAL = operation('negate', (interval: bigint) =>
  packInterval(negateInterval(unpackInterval(interval))),
);
const MULTIPLY_INTERVAL = operation('*', (interval: bigint, by: number) =>
  scaleInterval(interval, (field) => field * by),
);

/** `(INTERVAL, DOUBLE)`. */
export const DIVIDE_INTERVAL = operation('/', (interval: bigint, by: number) => {
  if (by === 0) throw divisionByZero();
  return scaleInterval(interval, (field) => field / by);
});

const ELAPSED = operation(
  'to_interval',
  (micros: bigint) =>
    packInterval({ months: 0, days: Number(micros / MICROS_PER_DAY), micros: micros % MICROS_PER_DAY }),
  TOTAL,
);

/** An interval with no months has one length in UTC, so adding it is plain integer arithmetic. */
function shifted(instant: Expr, interval: Expr): Expr {
  const constant = constantOf(interval);
  return constant && unpackInterval(constant.value).months === 0
    ? call(ADD, instant.type, instant, intervalSpan(constant))
    : call(SHIFT, instant.type, instant, interval);
}

const backwards = (interval: Expr): Expr => call(NEGATE_INTERVAL, INTERVAL, interval);

function commuted(overload: Overload<unknown>): Overload<unknown>[] {
  const params = overload.params.toReversed();
  return [overload, { params, build: (args, context) => overload.build(args.toReversed(), context) }];
}

const ADD_AN_INTERVAL: readonly Overload<unknown>[] = [
  { params: [TIMESTAMP, INTERVAL], build: ([instant, by]) => shifted(instant, by) },
  { params: [TIMESTAMPTZ, INTERVAL], build: ([instant, by]) => shifted(instant, by) },
  direct([TIME, INTERVAL], TIME, SHIFT_TIME),
];

const ADD_TWO_INTERVALS = direct([INTERVAL, INTERVAL], INTERVAL, ADD_INTERVALS);

/** The overloads of `+` for dates and times. */
export const TIME_ADDITIONS: readonly Overload<unknown>[] = [
  ADD_TWO_INTERVALS,
  ...ADD_AN_INTERVAL.flatMap(commuted),
  ...commuted(direct([DATE, 'integer'], DATE, ADD)),
  ...commuted({ params: [DATE, TIME], build: ([day, time]) => call(ADD, TIMESTAMP, midnightOf(day, TIMESTAMP), time) }),
];

/** The overloads of `-` for dates and times. */
export const TIME_SUBTRACTIONS: readonly Overload<unknown>[] = [
  direct([INTERVAL], INTERVAL, NEGATE_INTERVAL),
  direct([DATE, DATE], INTEGER, SUBTRACT),
  direct([DATE, 'integer'], DATE, SUBTRACT),
  ...[TIMESTAMP, TIMESTAMPTZ].map(
    (type): Overload<unknown> => ({
      params: [type, type],
      build: ([a, b]) => call(ELAPSED, INTERVAL, call(SUBTRACT, BIGINT, a, b)),
    }),
  ),
  {
    params: [TIME, TIME],
    build: ([a, b]) => call(ADD_INTERVALS, INTERVAL, convert(a, INTERVAL), backwards(convert(b, INTERVAL))),
  },
  ...[ADD_TWO_INTERVALS, ...ADD_AN_INTERVAL].map(
    (addition): Overload<unknown> => ({
      params: addition.params,
      build: ([value, by], context) => addition.build([value, backwards(by)], context),
    }),
  ),
];

/** The overloads of `*` for intervals. */
export const TIME_MULTIPLICATIONS = commuted(direct([INTERVAL, DOUBLE], INTERVAL, MULTIPLY_INTERVAL));
