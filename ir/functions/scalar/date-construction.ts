import { SinterError } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import {
  DATE,
  DOUBLE,
  INTEGER,
  INTERVAL,
  MICROS_PER_DAY,
  type SqlType,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  VARCHAR,
} from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { checkedInstant, direct, operation } from '../operation.ts';
import { dateOf, dayOf, lengthOfMonth, monthsOf } from '../time/calendar.ts';
import { DAY, dayOfInstant, HOUR, instantOf, MINUTE, SECOND, timeOfInstant } from '../time/clock.ts';
import {
  addIntervals,
  DAYS_PER_MONTH,
  type IntervalParts,
  negateInterval,
  packInterval,
  spanOf,
  spillFractions,
  unpackInterval,
} from '../time/interval.ts';
import { instantIn, zoneNamed } from '../time/zones.ts';
import { cast, convert } from '../typing/casts.ts';
import { integerLiteral } from '../typing/constants.ts';

/** The day with these fields. Throws if there is none. */
export function makeDate(year: number, month: number, day: number): number {
  const days = dateOf(year, month, day);
  if (days === undefined) throw new SinterError('OUT_OF_RANGE', `there is no date ${year}-${month}-${day}`);
  return days;
}

/** The microseconds since midnight with these fields. Throws if there is no such time. */
export function makeTime(hour: number, minute: number, second: number): number {
  const time = hour * HOUR + minute * MINUTE + Math.round(second * SECOND);
  if (hour >= 0 && minute >= 0 && minute < 60 && second >= 0 && second <= 60 && time <= DAY) return time;
  throw new SinterError('OUT_OF_RANGE', `there is no time ${hour}:${minute}:${second}`);
}

const MAKE_TIME = operation('make_time', (hour: number, minute: number, second: number) =>
  BigInt(makeTime(hour, minute, second)),
);

const MAKE_TIMESTAMP = operation(
  'make_timestamp',
  (year: number, month: number, day: number, hour: number, minute: number, second: number) =>
    checkedInstant(instantOf(makeDate(year, month, day), makeTime(hour, minute, second))),
);

const MAKE_INTERVAL = operation('make_interval', (...fields: number[]) => {
  const [years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0] = fields;
  const micros = BigInt(60 * hours + minutes) * BigInt(MINUTE);
  const whole = { months: 12 * years + months, days: 7 * weeks + days, micros };
  return packInterval(addIntervals(whole, spillFractions(0, 0, seconds * SECOND)));
});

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

const TO_LOCAL = operation('timezone', (zone: string, instant: bigint) =>
  checkedInstant(instant + BigInt(zoneNamed(zone)(instant))),
);
const FROM_LOCAL = operation('timezone', (zone: string, local: bigint) =>
  checkedInstant(instantIn(zoneNamed(zone), local)),
);

const clock = (names: string[], description: string, type: SqlType, sql: string): ScalarEntry => ({
  names,
  description,
  example: [sql, 'true'],
  overloads: [{ params: [], build: (_, { now }) => convert(now, type) }],
});

const ageOverloads = (type: SqlType): Overload<ScalarContext>[] => [
  direct([type, type], INTERVAL, AGE),
  { params: [type], build: ([then], { now }) => call(AGE, INTERVAL, convert(convert(now, DATE), type), then) },
];

export const DATE_CONSTRUCTION: readonly ScalarEntry[] = [
  clock(
    ['now', 'current_timestamp', 'statement_timestamp'],
    'When the statement began.',
    TIMESTAMPTZ,
    'now() = current_timestamp',
  ),
  clock(['current_date'], 'The day, in UTC, on which the statement began.', DATE, 'current_date = now()::date'),
  clock(['localtimestamp'], 'As `now`, but a TIMESTAMP.', TIMESTAMP, 'localtimestamp = now()'),
  clock(
    ['localtime', 'current_time'],
    'The time, in UTC, at which the statement began.',
    TIME,
    'localtime = now()::time',
  ),
  {
    names: ['date'],
    description: 'Casts to DATE.',
    example: ["date(TIMESTAMP '2024-05-17 09:30')", '2024-05-17'],
    overloads: [{ params: ['any'], build: ([value]) => cast(value, DATE) }],
  },
  {
    names: ['make_date'],
    description: 'A date from its year, month and day.',
    example: ['make_date(2024, 2, 29)', '2024-02-29'],
    overloads: [direct([INTEGER, INTEGER, INTEGER], DATE, operation('make_date', makeDate))],
  },
  {
    names: ['make_time'],
    description: 'A time from its hour, minute and second.',
    example: ['make_time(9, 30, 1.5)', '09:30:01.5'],
    overloads: [direct([INTEGER, INTEGER, DOUBLE], TIME, MAKE_TIME)],
  },
  {
    names: ['make_timestamp'],
    description: 'A timestamp from its year, month, day, hour, minute and second.',
    example: ['make_timestamp(2024, 5, 17, 9, 30, 0)', '2024-05-17 09:30:00'],
    overloads: [direct([INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, DOUBLE], TIMESTAMP, MAKE_TIMESTAMP)],
  },
  {
    names: ['make_interval'],
    description: 'An interval from years, months, weeks, days, hours, minutes and seconds.',
    example: ['make_interval(1, 2, 0, 3)', '1 year 2 mons 3 days'],
    overloads: [direct([INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, DOUBLE], INTERVAL, MAKE_INTERVAL, 1)],
    named: Object.fromEntries(
      ['years', 'months', 'weeks', 'days', 'hours', 'mins', 'secs'].map((name) => [name, integerLiteral(0)]),
    ),
  },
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
    names: ['timezone'],
    description:
      "AT TIME ZONE: what a zone's clocks show at an instant, or the instant at which they show a TIMESTAMP.",
    example: ["TIMESTAMPTZ '2024-07-01 12:00Z' AT TIME ZONE 'Europe/Paris'", '2024-07-01 14:00:00'],
    overloads: [
      direct([VARCHAR, TIMESTAMPTZ], TIMESTAMP, TO_LOCAL),
      direct([VARCHAR, TIMESTAMP], TIMESTAMPTZ, FROM_LOCAL),
      { params: [VARCHAR, DATE], build: ([zone, day]) => call(TO_LOCAL, TIMESTAMP, zone, convert(day, TIMESTAMPTZ)) },
    ],
  },
];
