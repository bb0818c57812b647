import { and, call, compare, isNull, not, or } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { timeFunction } from '../../prebuilt/time-function.ts';
import { BOOLEAN, DATE, INTERVAL, type SqlType, TIME, TIMESTAMP, TIMESTAMPTZ } from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { direct, TOTAL } from '../operation.ts';
import { plus } from '../scalar/arithmetic.ts';
import { least } from '../scalar/conditional.ts';
import { convert } from '../typing/casts.ts';
import { nullOf } from '../typing/constants.ts';
import { onSessionClock } from '../typing/session-zone.ts';

export const AGE = timeFunction('age', ['i64', 'i64'], 'i128', TOTAL);
export const JUSTIFY = timeFunction('justify_interval', ['i128'], 'i128');
export const JUSTIFY_HOURS = timeFunction('justify_hours', ['i128'], 'i128');
export const JUSTIFY_DAYS = timeFunction('justify_days', ['i128'], 'i128');

const ageOverloads = (type: SqlType): Overload<ScalarContext>[] => [
  { params: [type, type], build: (args) => call(AGE, INTERVAL, ...args.map(onSessionClock)) },
  {
    params: [type],
    build: ([then], { now }) => call(AGE, INTERVAL, convert(convert(now(), DATE), TIMESTAMP), onSessionClock(then)),
  },
];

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
