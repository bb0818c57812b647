import { SinterError } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ADD, CONVERT, DIVIDE, MODULO, MULTIPLY } from '../../expressions/primitives/exact.ts';
import {
  DATE,
  DOUBLE,
  decimal,
  INTEGER,
  INTERVAL,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  typeName,
  VARCHAR,
} from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { between, invalidArgument, operation, TOTAL } from '../operation.ts';
import { dayOf, dayOfYear, isoWeekOf, isoYearOf, monthOf, yearOf } from '../time/calendar.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../time/clock.ts';
import { type IntervalParts, spanOf, unpackInterval } from '../time/interval.ts';
import { unitNamed } from '../time/units.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, integerLiteral, nullOf } from '../typing/constants.ts';
import { dayPart, timePart } from '../typing/time-casts.ts';
import { isTimestamp } from '../typing/type-classes.ts';

/** Parts are decimals, as in PostgreSQL, so that dividing one does not truncate. */
const WHOLE = decimal(10, 0);
const SECONDS = decimal(20, 6);

type Parts = ReadonlyMap<string, (value: Expr) => Expr>;

function calendarPart(
  name: string,
  min: number,
  max: number,
  compute: (days: number) => number,
): [string, (day: Expr) => Expr] {
  const part = operation(name, (days: number) => BigInt(compute(days)), between(min, max));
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

function intervalPart(name: string, compute: (parts: IntervalParts) => number): [string, (interval: Expr) => Expr] {
  const part = operation(name, (interval: bigint) => BigInt(Math.trunc(compute(unpackInterval(interval)))), TOTAL);
  return [name, (interval) => call(part, WHOLE, interval)];
}

/** Here a year has 365.25 days, where the interval's span counts 360. */
const INTERVAL_EPOCH = operation(
  'epoch',
  (interval: bigint) =>
    spanOf(interval) + BigInt(Math.trunc(unpackInterval(interval).months / 12)) * BigInt(5.25 * DAY),
  TOTAL,
);

const INTERVAL_TIME = operation('time_of', (interval: bigint) => unpackInterval(interval).micros, TOTAL);

const INTERVAL_PARTS: Parts = new Map([
  intervalPart('millennium', ({ months }) => months / 12_000),
  intervalPart('century', ({ months }) => months / 1200),
  intervalPart('decade', ({ months }) => months / 120),
  intervalPart('year', ({ months }) => months / 12),
  intervalPart('quarter', ({ months }) => (months % 12) / 3 + (months < 0 ? -1 : 1)),
  intervalPart('month', ({ months }) => months % 12),
  intervalPart('week', ({ days }) => days / 7),
  intervalPart('day', ({ days }) => days),
  ['epoch', (interval) => call(INTERVAL_EPOCH, SECONDS, interval)],
]);

function partOf(unit: string, value: Expr): Expr | undefined {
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
  return (
    DATE_PARTS.get(unit)?.(dayPart(value)) ?? (isTimestamp(type) ? CLOCK_PARTS.get(unit)?.(timePart(value)) : undefined)
  );
}

/** The full name of the unit that an argument gives. It decides what code to generate, so it must be a constant. */
export function unitOf(argument: Expr): string {
  const word = constantOf(argument)?.value;
  if (typeof word === 'string') return unitNamed(word)?.name ?? word.toLowerCase();
  throw new SinterError('UNSUPPORTED', 'a unit of time that is not a constant is not supported');
}

function extract(unit: string, value: Expr): Expr {
  const part = partOf(unit, value);
  if (part) return part;
  throw invalidArgument(`${typeName(value.type)} has no part "${unit}"`);
}

const SOURCES = [TIMESTAMP, TIMESTAMPTZ, TIME, INTERVAL];

/** The types that have a part. For its hour, a date widens to a timestamp. */
const sourcesOf = (unit: string) => [...SOURCES, DATE].filter((type) => partOf(unit, nullOf(type)));

const shorthand = (names: string[], unit: string, result: string, type = INTEGER): ScalarEntry => ({
  names,
  description: `Short for \`extract(${unit} FROM …)::${typeName(type)}\`.`,
  example: [`${names[0]}(TIMESTAMP '2024-05-17 09:30')`, result],
  overloads: sourcesOf(unit).map(
    (source): Overload<unknown> => ({ params: [source], build: ([value]) => convert(extract(unit, value), type) }),
  ),
});

export const DATE_PART_ENTRIES: readonly ScalarEntry[] = [
  {
    names: ['extract'],
    description: `A part of a date, time or interval, as a DECIMAL: ${[...DATE_PARTS.keys(), ...CLOCK_PARTS.keys()].join(', ')} or epoch.`,
    example: ["extract(dow FROM DATE '2024-05-17')", '5'],
    overloads: [...SOURCES, DATE].map((type) => ({
      params: [VARCHAR, type],
      build: ([unit, value]) => extract(unitOf(unit), value),
    })),
  },
  {
    names: ['date_part'],
    description: 'As `extract`, but gives a DOUBLE.',
    example: ["date_part('hour', TIME '09:30')", '9'],
    overloads: SOURCES.map((type) => ({
      params: [VARCHAR, type],
      build: ([unit, value]) => convert(extract(unitOf(unit), value), DOUBLE),
    })),
  },
  shorthand(['year'], 'year', '2024'),
  shorthand(['quarter'], 'quarter', '2'),
  shorthand(['month'], 'month', '5'),
  shorthand(['week', 'weekofyear'], 'week', '20'),
  shorthand(['day', 'dayofmonth'], 'day', '17'),
  shorthand(['dayofweek'], 'dow', '5'),
  shorthand(['dayofyear'], 'doy', '138'),
  shorthand(['hour'], 'hour', '9'),
  shorthand(['minute'], 'minute', '30'),
  shorthand(['epoch'], 'epoch', '1715938200', DOUBLE),
];
