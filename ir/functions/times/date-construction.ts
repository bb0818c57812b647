import { SinterError } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ADD, CONVERT } from '../../expressions/primitives/exact.ts';
import { timeFunction } from '../../prebuilt/time-function.ts';
import { dateOf } from '../../types/time/calendar.ts';
import {
  BIGINT,
  DATE,
  DOUBLE,
  INTEGER,
  INTERVAL,
  type SqlType,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  VARCHAR,
} from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct, operation } from '../operation.ts';
import { cast, convert } from '../typing/casts.ts';
import { doubleLiteral, integerLiteral, textLiteral } from '../typing/constants.ts';
import { sessionZone } from '../typing/session-zone.ts';
import { midnightOf } from '../typing/time-casts.ts';
import { fromLocal } from './zones.ts';

/** The day with these fields. Throws if there is none. */
function makeDate(year: number, month: number, day: number): number {
  const days = dateOf(year, month, day);
  if (days === undefined) throw new SinterError('OUT_OF_RANGE', `there is no date ${year}-${month}-${day}`);
  return days;
}

export const MAKE_DATE = operation('make_date', makeDate);

export const MAKE_TIME = timeFunction('make_time', ['i32', 'i32', 'f64'], 'i64', {}, (fields) => {
  throw new SinterError('OUT_OF_RANGE', `there is no time ${fields.join(':')}`);
});

export const MAKE_INTERVAL = timeFunction('make_interval', ['i64', 'i64', 'i64', 'i64', 'i64', 'i64', 'f64'], 'i128');

const madeTimestamp = (fields: readonly Expr[]): Expr =>
  call(
    ADD,
    TIMESTAMP,
    midnightOf(call(MAKE_DATE, DATE, ...fields.slice(0, 3)), TIMESTAMP),
    call(MAKE_TIME, TIME, ...fields.slice(3, 6)),
  );

const NO_FIELDS = [...new Array<Expr>(6).fill(integerLiteral(0)), doubleLiteral(0)];

const clock = (names: string[], description: string, type: SqlType, sql: string): ScalarEntry => ({
  names,
  description,
  example: [sql, 'true'],
  overloads: [{ params: [], build: (_, { now }) => convert(now(), type) }],
});

export const DATE_CONSTRUCTION: readonly ScalarEntry[] = [
  clock(
    ['now', 'current_timestamp', 'transaction_timestamp'],
    'When the transaction began. Outside `BEGIN`, each statement is one.',
    TIMESTAMPTZ,
    'now() = current_timestamp',
  ),
  clock(
    ['current_date', 'today'],
    "The day, in the session's zone, on which the transaction began.",
    DATE,
    'current_date = now()::date',
  ),
  clock(['localtimestamp'], 'As `now`, but a TIMESTAMP.', TIMESTAMP, 'localtimestamp = now()'),
  clock(
    ['localtime', 'current_time'],
    "The time, in the session's zone, at which the transaction began.",
    TIME,
    'localtime = now()::time',
  ),
  {
    names: ['statement_timestamp'],
    description: 'When the statement began.',
    example: ['statement_timestamp() >= now()', 'true'],
    overloads: [{ params: [], build: (_, { statementStart }) => statementStart() }],
  },
  {
    names: ['date'],
    description: 'Casts to DATE.',
    example: ["date(TIMESTAMP '2024-05-17 09:30')", '2024-05-17'],
    overloads: [{ params: ['any'], build: ([value]) => cast(value, DATE) }],
  },
  {
    names: ['make_date'],
    description: 'A date from its year, month and day, or from days since 1970.',
    example: ['make_date(2024, 2, 29)', '2024-02-29'],
    overloads: [direct([INTEGER, INTEGER, INTEGER], DATE, MAKE_DATE), direct([INTEGER], DATE, CONVERT)],
  },
  {
    names: ['make_time'],
    description: 'A time from its hour, minute and second.',
    example: ['make_time(9, 30, 1.5)', '09:30:01.5'],
    overloads: [direct([INTEGER, INTEGER, DOUBLE], TIME, MAKE_TIME)],
  },
  {
    names: ['make_timestamp'],
    description: 'A timestamp from its year, month, day, hour, minute and second, or from microseconds since 1970.',
    example: ['make_timestamp(2024, 5, 17, 9, 30, 0)', '2024-05-17 09:30:00'],
    overloads: [
      { params: [INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, DOUBLE], build: madeTimestamp },
      direct([BIGINT], TIMESTAMP, CONVERT),
    ],
  },
  {
    names: ['make_timestamptz'],
    description: "As `make_timestamp`, in the session's time zone or in that given last.",
    example: ["make_timestamptz(2024, 5, 17, 9, 30, 0, 'Asia/Tokyo')", '2024-05-17 00:30:00+00'],
    overloads: [
      {
        params: [INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, DOUBLE, VARCHAR],
        required: 6,
        build: (args) => fromLocal(args[6] ?? sessionZone()?.name ?? textLiteral('UTC'), madeTimestamp(args)),
      },
    ],
  },
  {
    names: ['make_interval'],
    description: 'An interval from years, months, weeks, days, hours, minutes and seconds.',
    example: ['make_interval(1, 2, 0, 3)', '1 year 2 mons 3 days'],
    overloads: [
      {
        params: NO_FIELDS.map(({ type }) => type),
        required: 1,
        build: (args) => call(MAKE_INTERVAL, INTERVAL, ...args, ...NO_FIELDS.slice(args.length)),
      },
    ],
    named: Object.fromEntries(
      ['years', 'months', 'weeks', 'days', 'hours', 'mins', 'secs'].map((name) => [name, integerLiteral(0)]),
    ),
  },
];
