import { and, call, compare, isNull, not, or } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { dayOf, lengthOfMonth, monthsOf } from '../../types/time/calendar.ts';
import { DAY, dayOfInstant, timeOfInstant } from '../../types/time/clock.ts';
import {
  DAYS_PER_MONTH,
  type IntervalParts,
  negateInterval,
  packInterval,
  spanOf,
  unpackInterval,
} from '../../types/time/interval.ts';
import { BOOLEAN, DATE, INTERVAL, MICROS_PER_DAY, type SqlType, TIME, TIMESTAMP, TIMESTAMPTZ } from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { direct, operation } from '../operation.ts';
import { convert } from '../typing/casts.ts';
import { nullOf } from '../typing/constants.ts';
import { onSessionClock } from '../typing/session-zone.ts';
import { plus } from './arithmetic.ts';
import { least } from './conditional.ts';

/** Subtracts field by field. Missing days are borrowed from the earlier timestamp's month. */
function ageOf(later: bigint, earlier: bigint): IntervalParts {
  if (later < earlier) return negateInterval(ageOf(earlier, later));
  const [end, start] = [dayOfInstant(later), dayOfInstant(earlier)];
  const time = timeOfInstant(later) - timeOfInstant(earlier);
  const days = dayOf(end) - dayOf(start) - Number(time < 0);
  return {
    months: monthsOf(end) - monthsOf(start) - Number(days < 0),
    days: days < 0 ? days + lengthOfMonth(monthsOf(start)) : days,
    micros: BigInt(time < 0 ? time + DAY : time),
  };
}

const AGE = operation('age', (a: bigint, b: bigint) => packInterval(ageOf(a, b)), { total: true });

const JUSTIFY = operation('justify_interval', (interval: bigint) => {
  const span = spanOf(interval);
  const days = Number(span / MICROS_PER_DAY);
  return packInterval({
    months: Math.trunc(days / DAYS_PER_MONTH),
    days: days % DAYS_PER_MONTH,
    micros: span % MICROS_PER_DAY,
  });
});

const JUSTIFY_HOURS = operation('justify_hours', (interval: bigint) => {
  const { months, days, micros } = unpackInterval(interval);
  const span = BigInt(days) * MICROS_PER_DAY + micros;
  return packInterval({ months, days: Number(span / MICROS_PER_DAY), micros: span % MICROS_PER_DAY });
});

const ageOverloads = (type: SqlType): Overload<ScalarContext>[] => [
  { params: [type, type], build: (args) => call(AGE, INTERVAL, ...args.map(onSessionClock)) },
  {
    params: [type],
    build: ([then], { now }) => call(AGE, INTERVAL, convert(convert(now(), DATE), TIMESTAMP), onSessionClock(then)),
  },
];

const JUSTIFY_DAYS = operation('justify_days', (interval: bigint) => {
  const { months, days, micros } = unpackInterval(interval);
  const total = months * DAYS_PER_MONTH + days;
  return packInterval({ months: Math.trunc(total / DAYS_PER_MONTH), days: total % DAYS_PER_MONTH, micros });
});

/** Two periods that begin together overlap, however short they are. Otherwise the later must begin within the other. */
function overlapping([a, b]: readonly Expr[], [c, d]: readonly Expr[]): Expr {
  const [first, second] = [least([a, b]), least([c, d])];
  const beginsWithin = (start: Expr, other: Expr, ends: Expr[]): Expr =>
    and([compare('>', start, other), or(ends.map((end) => compare('<', start, end)))]);
  const isOpen = or([a, b, c, d].map(isNull));
  return or([
    and([compare('=', first, second), not(isOpen)]),
    beginsWithin(first, second, [c, d]),
    beginsWithin(second, first, [a, b]),
    and([isOpen, nullOf(BOOLEAN)]),
  ]);
}

const periodOverloads = (type: SqlType): Overload<unknown>[] =>
  [type, INTERVAL].flatMap((firstEnd) =>
    [type, INTERVAL].map((secondEnd) => ({
      params: [type, firstEnd, type, secondEnd],
      build([a, b, c, d]) {
        const period = (start: Expr, end: Expr) => [start, end.type.kind === 'interval' ? plus(start, end) : end];
        return overlapping(period(a, b), period(c, d));
      },
    })),
  );

export const DURATIONS: readonly ScalarEntry[] = [
  {
    names: ['age'],
    description:
      "The years, months, days and time from the second timestamp to the first, or from the only one to today's midnight.",
    example: ["age(DATE '2024-05-17', DATE '2000-01-20')", '24 years 3 mons 28 days'],
    overloads: [TIMESTAMP, TIMESTAMPTZ].flatMap(ageOverloads),
  },
  {
    names: ['justify_interval'],
    description: 'Turns each 24 hours into a day, and each 30 days into a month.',
    example: ["justify_interval(INTERVAL '1000 hours')", '1 mon 11 days 16:00:00'],
    overloads: [direct([INTERVAL], INTERVAL, JUSTIFY)],
  },
  {
    names: ['justify_hours'],
    description: 'Turns each 24 hours into a day.',
    example: ["justify_hours(INTERVAL '1000 hours')", '41 days 16:00:00'],
    overloads: [direct([INTERVAL], INTERVAL, JUSTIFY_HOURS)],
  },
  {
    names: ['justify_days'],
    description: 'Turns each 30 days into a month.',
    example: ["justify_days(INTERVAL '65 days')", '2 mons 5 days'],
    overloads: [direct([INTERVAL], INTERVAL, JUSTIFY_DAYS)],
  },
  {
    names: ['overlaps'],
    description:
      'OVERLAPS: whether two periods share an instant. Each has a start, and an end that it excludes or a length.',
    example: ["(TIME '09:00', TIME '10:00') OVERLAPS (TIME '10:00', INTERVAL '1 hour')", 'false'],
    overloads: [TIMESTAMP, TIMESTAMPTZ, TIME].flatMap(periodOverloads),
  },
];
