import { expected } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { ADD, CONVERT, DIVIDE, MODULO, MULTIPLY, SUBTRACT } from '../../expressions/primitives/exact.ts';
import { FLOAT_DIVIDE } from '../../expressions/primitives/float.ts';
import { dayOf, dayOfYear, isoWeekOf, isoYearOf, monthOf, yearOf } from '../../types/time/calendar.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../types/time/clock.ts';
import { spanOf, unpackInterval, YEAR_EXCESS } from '../../types/time/interval.ts';
import { BIGINT, DOUBLE, decimal, INTEGER, type SqlType } from '../../types.ts';
import { between, operation, TOTAL } from '../operation.ts';
import { convert } from '../typing/casts.ts';
import { doubleLiteral, integerLiteral } from '../typing/constants.ts';
import { onSessionClock } from '../typing/session-zone.ts';
import { dayPart, timePart } from '../typing/time-casts.ts';
import { isTimestamp } from '../typing/type-classes.ts';

/** Parts are decimals, as in PostgreSQL, so that dividing one does not truncate. */
export const WHOLE = decimal(10, 0);

const SECONDS = decimal(20, 6);

type Parts = ReadonlyMap<string, (value: Expr) => Expr>;

/** The operations on a day, by the names of their parts. */
export const CALENDAR_PARTS = new Map<string, Operation>();

function calendarPart(
  name: string,
  min: number,
  max: number,
  compute: (days: number) => number,
): [string, (day: Expr) => Expr] {
  const part = operation(name, (days: number) => BigInt(compute(days)), between(min, max));
  CALENDAR_PARTS.set(name, part);
  return [name, (day) => call(part, WHOLE, day)];
}

/** Day -719,162, the first that a date can be, was a Monday. */
const daysSince = (day: Expr, weekday: 'monday' | 'sunday'): Expr =>
  call(
    MODULO,
    WHOLE,
    call(ADD, INTEGER, day, integerLiteral(weekday === 'monday' ? 719_162 : 719_163)),
    integerLiteral(7),
  );

const DATE_PARTS: Parts = new Map([
  calendarPart('millennium', 1, 10, (days) => Math.ceil(yearOf(days) / 1000)),
  calendarPart('century', 1, 100, (days) => Math.ceil(yearOf(days) / 100)),
  calendarPart('decade', 0, 999, (days) => Math.floor(yearOf(days) / 10)),
  calendarPart('year', 1, 9999, yearOf),
  calendarPart('isoyear', 1, 9999, isoYearOf),
  calendarPart('yearweek', 101, 999_953, (days) => 100 * isoYearOf(days) + isoWeekOf(days)),
  calendarPart('era', 1, 1, () => 1),
  calendarPart('quarter', 1, 4, (days) => Math.ceil(monthOf(days) / 3)),
  calendarPart('month', 1, 12, monthOf),
  calendarPart('week', 1, 53, isoWeekOf),
  calendarPart('day', 1, 31, dayOf),
  calendarPart('doy', 1, 366, dayOfYear),
  ['dow', (day) => daysSince(day, 'sunday')],
  ['isodow', (day) => call(ADD, WHOLE, daysSince(day, 'monday'), integerLiteral(1))],
]);

/** Each takes a number of microseconds. Those of one minute are its seconds, if read with six decimals. */
const CLOCK_PARTS: Parts = new Map([
  ['hour', (time) => call(DIVIDE, WHOLE, time, integerLiteral(HOUR))],
  ['minute', (time) => call(DIVIDE, WHOLE, call(MODULO, WHOLE, time, integerLiteral(HOUR)), integerLiteral(MINUTE))],
  ['second', (time) => call(MODULO, decimal(8, 6), time, integerLiteral(MINUTE))],
  ['millisecond', (time) => call(MODULO, decimal(8, 3), time, integerLiteral(MINUTE))],
  ['microsecond', (time) => call(MODULO, decimal(8, 0), time, integerLiteral(MINUTE))],
]);

/** Each takes an offset from UTC, in microseconds. */
const ZONE_PARTS: Parts = new Map([
  ['timezone', (offset) => call(DIVIDE, WHOLE, offset, integerLiteral(SECOND))],
  ['timezone_hour', (offset) => expected(CLOCK_PARTS.get('hour'), 'hour')(offset)],
  ['timezone_minute', (offset) => expected(CLOCK_PARTS.get('minute'), 'minute')(offset)],
]);

/** The Julian day of 1970-01-01. */
export const JULIAN_EPOCH = 2_440_588;

function julianDay(value: Expr): Expr {
  if (value.type.kind === 'date') return call(ADD, WHOLE, value, integerLiteral(JULIAN_EPOCH));
  const micros = call(ADD, BIGINT, value, integerLiteral(BigInt(JULIAN_EPOCH) * BigInt(DAY)));
  return call(FLOAT_DIVIDE, DOUBLE, convert(micros, DOUBLE), doubleLiteral(DAY));
}

const intervalField = (field: 'months' | 'days') =>
  operation(field, (interval: bigint) => unpackInterval(interval)[field], TOTAL);

export const INTERVAL_MONTHS = intervalField('months');

export const INTERVAL_DAYS = intervalField('days');

export const INTERVAL_TIME = operation('time_of', (interval: bigint) => unpackInterval(interval).micros, TOTAL);

export const INTERVAL_EPOCH = operation(
  'epoch',
  (interval: bigint) => spanOf(interval) + BigInt(Math.trunc(unpackInterval(interval).months / 12)) * YEAR_EXCESS,
  TOTAL,
);

const divided = (field: Operation, applied: Operation, by: number) => (interval: Expr) =>
  call(applied, WHOLE, call(field, INTEGER, interval), integerLiteral(by));

export const QUARTER_OF_MONTHS = operation(
  'quarter',
  (months: number) => BigInt(Math.trunc((months % 12) / 3 + (months < 0 ? -1 : 1))),
  between(-4, 4),
);

const INTERVAL_PARTS: Parts = new Map([
  ['millennium', divided(INTERVAL_MONTHS, DIVIDE, 12_000)],
  ['century', divided(INTERVAL_MONTHS, DIVIDE, 1200)],
  ['decade', divided(INTERVAL_MONTHS, DIVIDE, 120)],
  ['year', divided(INTERVAL_MONTHS, DIVIDE, 12)],
  ['quarter', (interval) => call(QUARTER_OF_MONTHS, WHOLE, call(INTERVAL_MONTHS, INTEGER, interval))],
  ['month', divided(INTERVAL_MONTHS, MODULO, 12)],
  ['week', divided(INTERVAL_DAYS, DIVIDE, 7)],
  ['day', divided(INTERVAL_DAYS, DIVIDE, 1)],
  ['epoch', (interval) => call(INTERVAL_EPOCH, SECONDS, interval)],
]);

export function partOf(unit: string, value: Expr): Expr | undefined {
  const { type } = value;
  if (type.kind === 'interval') {
    return INTERVAL_PARTS.get(unit)?.(value) ?? CLOCK_PARTS.get(unit)?.(call(INTERVAL_TIME, SECONDS, value));
  }
  if (unit === 'epoch') {
    return type.kind === 'date'
      ? call(MULTIPLY, decimal(12, 0), value, integerLiteral(DAY / SECOND))
      : call(CONVERT, SECONDS, value);
  }
  if (type.kind === 'time') return CLOCK_PARTS.get(unit)?.(value);
  if (unit === 'julian') return julianDay(onSessionClock(value));
  if (isTimestamp(type) && ZONE_PARTS.has(unit))
    return ZONE_PARTS.get(unit)?.(call(SUBTRACT, BIGINT, onSessionClock(value), value));
  return (
    DATE_PARTS.get(unit)?.(dayPart(value)) ?? (isTimestamp(type) ? CLOCK_PARTS.get(unit)?.(timePart(value)) : undefined)
  );
}

export const PART_NAMES = [...DATE_PARTS.keys(), ...CLOCK_PARTS.keys(), 'epoch', 'julian', ...ZONE_PARTS.keys()];

export function partsOfType({ kind }: SqlType): string[] {
  if (kind === 'date') return [...DATE_PARTS.keys(), 'epoch', 'julian'];
  if (kind === 'time') return [...CLOCK_PARTS.keys(), 'epoch'];
  return kind === 'interval' ? [...INTERVAL_PARTS.keys(), ...CLOCK_PARTS.keys()] : PART_NAMES;
}
