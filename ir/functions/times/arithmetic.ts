import { call, caseOf, compare, literal } from '../../expressions/build.ts';
import { evaluate } from '../../expressions/evaluate.ts';
import type { Expr } from '../../expressions/expression.ts';
import { decided } from '../../expressions/parameter-trace.ts';
import { ADD, divisionByZero, MULTIPLY, SUBTRACT } from '../../expressions/primitives/exact.ts';
import { EXACT_TO_FLOAT } from '../../expressions/primitives/float.ts';
import { timeFunction } from '../../prebuilt/time-function.ts';
import { hull, spanning } from '../../range.ts';
import { outOfRange } from '../../types/invalid.ts';
import { addMonths } from '../../types/time/calendar.ts';
import { packInterval, unpackInterval } from '../../types/time/interval.ts';
import {
  BIGINT,
  DATE,
  DOUBLE,
  decimal,
  INTEGER,
  INTERVAL,
  MICROS_PER_DAY,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
} from '../../types.ts';
import type { Overload } from '../definition.ts';
import { direct, operation, TOTAL } from '../operation.ts';
import { rowByRow } from '../row-by-row.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, integerLiteral, isRepeatable } from '../typing/constants.ts';
import { type SessionZone, zoneOf } from '../typing/session-zone.ts';
import { dayPart, intervalSpan, midnightOf, timeOfDay } from '../typing/time-casts.ts';
import { isInteger } from '../typing/type-classes.ts';

/** Moves a timestamp by an interval's months, then by its days and time. */
export const SHIFT = timeFunction('shift', ['i64', 'i128'], 'i64', { name: '+' });
export const ADD_INTERVALS = timeFunction('add_intervals', ['i128', 'i128'], 'i128', { name: '+' });
export const NEGATE_INTERVAL = timeFunction('negate', ['i128'], 'i128');
export const MULTIPLY_INTERVAL = timeFunction('multiply_interval', ['i128', 'f64'], 'i128', { name: '*' });

export const DIVIDE_INTERVAL = timeFunction('divide_interval', ['i128', 'f64'], 'i128', { name: '/' }, ([, by]) => {
  throw by === 0 ? divisionByZero() : outOfRange(INTERVAL);
});

/** `(interval, months, days, microseconds)`: truncates each of these fields to a multiple, or with 0 drops it. */
export const TRUNCATE_INTERVAL = timeFunction('truncate_interval', ['i128', 'i64', 'i64', 'i64'], 'i128', {
  name: 'date_trunc',
});

export const ELAPSED = operation(
  'to_interval',
  (micros: bigint) =>
    packInterval({ months: 0, days: Number(micros / MICROS_PER_DAY), micros: micros % MICROS_PER_DAY }),
  TOTAL,
);

/** `(date, months)`: how many days lie between a day and the same day of another month. */
export const DAYS_IN_MONTHS = operation(
  'days_in_months',
  (day: number, months: number) => addMonths(day, months) - day,
  {
    total: true,
    range: ([, { min, max }]) => hull(spanning(31n * min, 31n * max), spanning(0n)),
  },
);

/** Holds the product of any two 64-bit integers. */
const WIDE_MICROS = decimal(38, 0);

/** No timestamp can be moved by more. */
export const MAX_MONTHS = 120_000;

/** The microseconds by which an interval moves an instant, if integer arithmetic and a table by day can tell. */
function distanceOf(interval: Expr, instant: Expr): Expr | undefined {
  const constant = constantOf(interval);
  if (!constant) return multipleOf(interval);
  if (decided([constant], ([plain]) => unpackInterval(evaluate(plain)).months === 0)) return intervalSpan(constant);
  const { months, ...rest } = unpackInterval(constant.value);
  if (Math.abs(months) > MAX_MONTHS || Math.abs(rest.days) > 31 * MAX_MONTHS || !isRepeatable(instant))
    return undefined;
  const days = call(DAYS_IN_MONTHS, INTEGER, dayPart(instant), integerLiteral(months));
  const others = BigInt(rest.days) * MICROS_PER_DAY + rest.micros;
  return call(ADD, WIDE_MICROS, call(MULTIPLY, BIGINT, days, integerLiteral(MICROS_PER_DAY)), integerLiteral(others));
}

/** The length of an interval that is written as `n * INTERVAL '1 hour'`, or as the negative of that. */
function multipleOf(interval: Expr): Expr | undefined {
  if (interval.kind !== 'call') return undefined;
  if (interval.operation === NEGATE_INTERVAL) {
    const forwards = multipleOf(interval.args[0]);
    return forwards && call(SUBTRACT, WIDE_MICROS, integerLiteral(0), forwards);
  }
  const [unit, factor] = interval.args;
  if (interval.operation !== MULTIPLY_INTERVAL || factor.kind !== 'call') return undefined;
  const step = constantOf(unit);
  const isWhole = factor.operation === EXACT_TO_FLOAT && isInteger(factor.args[0].type);
  if (!isWhole || !step || unpackInterval(step.value).months !== 0) return undefined;
  return call(MULTIPLY, WIDE_MICROS, factor.args[0], intervalSpan(step));
}

function shiftedByRowsInZone(operands: readonly Expr[], zone: SessionZone): Expr {
  if (!operands.every((each) => isRepeatable(each)))
    return rowByRow('+', TIMESTAMPTZ, operands, (values) => shiftedByRowsInZone(values, zone));
  const [instant, interval] = operands;
  const days = call(TRUNCATE_INTERVAL, INTERVAL, interval, ...[1, 1, 0].map((step) => integerLiteral(step)));
  const moved = zone.fromLocal(call(SHIFT, TIMESTAMP, zone.toLocal(instant), days));
  const start = caseOf([[compare('=', days, literal(INTERVAL, 0n)), instant]], moved);
  return call(ADD, TIMESTAMPTZ, start, call(SUBTRACT, WIDE_MICROS, intervalSpan(interval), intervalSpan(days)));
}

/** Months and days keep the time on the zone's clocks. Hours are always as long. */
function shiftedInZone(instant: Expr, interval: Expr, zone: SessionZone): Expr {
  const constant = constantOf(interval);
  if (!constant || constant.value === null) return shiftedByRowsInZone([instant, interval], zone);
  const { micros, ...calendar } = unpackInterval(constant.value);
  const days = literal(INTERVAL, packInterval({ ...calendar, micros: 0n }));
  const moved = calendar.months || calendar.days ? zone.fromLocal(shifted(zone.toLocal(instant), days)) : instant;
  return call(ADD, TIMESTAMPTZ, moved, integerLiteral(micros));
}

function shifted(instant: Expr, interval: Expr): Expr {
  const zone = zoneOf(instant);
  if (zone) return shiftedInZone(instant, interval, zone);
  const distance = distanceOf(interval, instant);
  return distance ? call(ADD, instant.type, instant, distance) : call(SHIFT, instant.type, instant, interval);
}

const backwards = (interval: Expr): Expr => call(NEGATE_INTERVAL, INTERVAL, interval);

function commuted(overload: Overload<unknown>): Overload<unknown>[] {
  const params = overload.params.toReversed();
  return [overload, { params, build: (args, context) => overload.build(args.toReversed(), context) }];
}

const ADD_AN_INTERVAL: readonly Overload<unknown>[] = [
  { params: [TIMESTAMP, INTERVAL], build: ([instant, by]) => shifted(instant, by) },
  { params: [TIMESTAMPTZ, INTERVAL], build: ([instant, by]) => shifted(instant, by) },
  { params: [TIME, INTERVAL], build: ([time, by]) => timeOfDay(call(ADD, BIGINT, time, timeOfDay(intervalSpan(by)))) },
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
