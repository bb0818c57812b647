import { expected, invalidArgument } from '../../errors.ts';
import { call, exactLiteral } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ADD, DIVIDE, DIVIDE_FLOOR, MULTIPLY, SUBTRACT } from '../../expressions/primitives/exact.ts';
import { timeFunction } from '../../prebuilt/time-function.ts';
import { monthsOf, startOfMonth } from '../../types/time/calendar.ts';
import { DAY } from '../../types/time/clock.ts';
import { spanOf, unpackInterval } from '../../types/time/interval.ts';
import { UNITS_IN_ORDER, type Unit, unitNamed } from '../../types/time/units.ts';
import { BIGINT, DATE, INTEGER, INTERVAL, TIME, TIMESTAMP, TIMESTAMPTZ, VARCHAR } from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { between, operation, TOTAL } from '../operation.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, integerLiteral } from '../typing/constants.ts';
import { onSessionClock, zoneOf } from '../typing/session-zone.ts';
import { dayPart, midnightOf } from '../typing/time-casts.ts';
import { TRUNCATE_INTERVAL } from './arithmetic.ts';
import { forUnit } from './units.ts';
import { fromLocal, toLocal } from './zones.ts';

/** The result for the unit that the first operand names. */
export const byUnit = (
  caller: string,
  operands: readonly Expr[],
  build: (unit: Unit) => Expr,
  names = UNIT_NAMES,
): Expr =>
  forUnit(operands, names, `${caller} has no unit`, (name) =>
    build(expected(unitNamed(UNIT_OF_PART[name] ?? name), name)),
  );

/** The parts of a date that change with each unit. */
const UNIT_OF_PART: Readonly<Record<string, string>> = {
  dow: 'day',
  isodow: 'day',
  doy: 'day',
  julian: 'day',
  yearweek: 'week',
  epoch: 'second',
};

const UNIT_NAMES = [...UNITS_IN_ORDER, ...Object.keys(UNIT_OF_PART)];

const roundDown = (value: number, step: number): number => Math.floor(value / step) * step;

/** `(date, months)`, for a month, a quarter or a year. */
export const START_OF_PERIOD = operation(
  'start_of_period',
  (days: number, months: number) => startOfMonth(roundDown(monthsOf(days), months)),
  {
    total: true,
    range: ([days]) => ({ min: days.min - 366n, max: days.max }),
  },
);

/** `(date, months, origin)`: the first day of a run of so many months, where one run begins in the origin's month. */
export const MONTH_BUCKET = timeFunction('month_bucket', ['i32', 'i32', 'i32'], 'i32');

/** Decades begin with a year that ends in 0; centuries and millennia a year later. */
const startOfEra = (day: Expr, months: number): Expr =>
  call(
    MONTH_BUCKET,
    DATE,
    day,
    integerLiteral(months),
    exactLiteral(DATE, startOfMonth(12 * (months > 120 ? 2001 : 2000))),
  );

/** The start of the bin that holds an instant, where bins of one width line up with `origin`. */
export function binned(instant: Expr, width: Expr, origin?: Expr): Expr {
  const index = call(DIVIDE_FLOOR, BIGINT, origin ? call(SUBTRACT, BIGINT, instant, origin) : instant, width);
  if (!origin) return call(MULTIPLY, instant.type, index, width);
  return call(ADD, instant.type, call(MULTIPLY, BIGINT, index, width), origin);
}

const A_MONDAY = integerLiteral(4 * DAY);

function truncated(unit: Unit, value: Expr): Expr {
  const { field, size } = unit;
  const type = value.type.kind === 'date' ? TIMESTAMPTZ : value.type;
  const zone = zoneOf({ type });
  if (zone) return truncatedInZone(unit, value, zone.name);
  if (field === 'months') {
    const day = dayPart(value);
    return midnightOf(size > 12 ? startOfEra(day, size) : call(START_OF_PERIOD, DATE, day, integerLiteral(size)), type);
  }
  const width = integerLiteral(field === 'days' ? size * DAY : size);
  return binned(convert(value, type), width, field === 'days' && size > 1 ? A_MONDAY : undefined);
}

/** Within a day the instant keeps its offset, so the two hours that clocks show alike in autumn stay apart. */
function truncatedInZone(unit: Unit, instant: Expr, zone: Expr): Expr {
  const local = toLocal(zone, instant);
  const start = truncated(unit, local);
  if (unit.field !== 'micros') return fromLocal(zone, start);
  return call(SUBTRACT, TIMESTAMPTZ, convert(instant, TIMESTAMPTZ), call(SUBTRACT, BIGINT, local, start));
}

/** An interval without what is finer than a unit. */
export function truncatedInterval({ name, field, size }: Unit, interval: Expr): Expr {
  if (name === 'week') throw invalidArgument('an interval cannot be truncated to weeks');
  const steps = { months: [size, 0, 0], days: [1, 1, 0], micros: [1, 1, size] }[field];
  return call(TRUNCATE_INTERVAL, INTERVAL, interval, ...steps.map((step) => integerLiteral(step)));
}

export const MONTHS_OF = operation('months_of', monthsOf, between(12, 120_000));

/** The number of the unit that holds an instant, where units count from the year 0 or from 1970. */
function unitNumber({ field, size }: Unit, instant: Expr): Expr {
  if (field === 'months') return call(DIVIDE, BIGINT, call(MONTHS_OF, INTEGER, dayPart(instant)), integerLiteral(size));
  if (field === 'days') return call(DIVIDE_FLOOR, BIGINT, onSessionClock(instant), integerLiteral(DAY));
  return call(DIVIDE_FLOOR, BIGINT, instant, integerLiteral(size));
}

/** As in DuckDB, weeks alone are not counted by their borders, but as whole runs of seven days. */
function bordersBetween(unit: Unit, start: Expr, end: Expr): Expr {
  const borders = call(SUBTRACT, BIGINT, unitNumber(unit, end), unitNumber(unit, start));
  return unit.name === 'week' ? call(DIVIDE, BIGINT, borders, integerLiteral(7)) : borders;
}

export const LAST_DAY = operation('last_day', (days: number) => startOfMonth(monthsOf(days) + 1) - 1, TOTAL);

const BIN_WIDTH = operation('bin_width', (interval: bigint) => {
  if (unpackInterval(interval).months === 0 && spanOf(interval) > 0n) return spanOf(interval);
  throw invalidArgument('date_bin needs a positive interval with no months or years');
});

export const DATE_TRUNCATION: readonly ScalarEntry[] = [
  {
    names: ['date_trunc'],
    description:
      'The start of the microsecond, …, day, week, month, quarter, year, …, or millennium. A date gives a TIMESTAMPTZ. Optional: a time zone.',
    example: ["date_trunc('quarter', TIMESTAMP '2024-05-17 09:30')", '2024-04-01 00:00:00'],
    overloads: [
      ...[TIMESTAMP, TIMESTAMPTZ, DATE, INTERVAL].map(
        (type): Overload<ScalarContext> => ({
          params: [VARCHAR, type],
          build(args, { repeatable }) {
            const [name, value] = args.map(repeatable);
            if (type !== INTERVAL) return byUnit('date_trunc', [name, value], (unit) => truncated(unit, value));
            const names = constantOf(name) ? UNIT_NAMES : UNITS_IN_ORDER.filter((unit) => unit !== 'week');
            return byUnit('date_trunc', [name, value], (unit) => truncatedInterval(unit, value), names);
          },
        }),
      ),
      {
        params: [VARCHAR, TIMESTAMPTZ, VARCHAR],
        build: ([name, instant, zone], { repeatable }) =>
          byUnit('date_trunc', [repeatable(name), instant, zone], (unit) => truncatedInZone(unit, instant, zone)),
      },
    ],
  },
  {
    names: ['date_diff', 'datediff'],
    description: 'How many borders between units lie from the first time to the second; for weeks, the whole weeks.',
    example: ["date_diff('month', DATE '2024-01-31', DATE '2024-03-01')", '2'],
    overloads: [TIMESTAMP, TIMESTAMPTZ, TIME].map((type) => ({
      params: [VARCHAR, type, type],
      build: ([name, start, end], { repeatable }) =>
        byUnit('date_diff', [repeatable(name), start, end], (unit) => bordersBetween(unit, start, end)),
    })),
  },
  {
    names: ['last_day'],
    description: 'The last day of the month, as a DATE.',
    example: ["last_day(DATE '2024-02-10')", '2024-02-29'],
    overloads: [DATE, TIMESTAMP, TIMESTAMPTZ].map((type) => ({
      params: [type],
      build: ([value]) => call(LAST_DAY, DATE, dayPart(value)),
    })),
  },
  {
    names: ['date_bin'],
    description: 'The start of the bin that holds a timestamp, where bins of one width line up with the last argument.',
    example: ["date_bin('15 min', TIMESTAMP '2024-05-17 09:44', TIMESTAMP '2000-01-01')", '2024-05-17 09:30:00'],
    overloads: [TIMESTAMP, TIMESTAMPTZ, DATE].map((type) => ({
      params: [INTERVAL, type, type],
      build([width, ...times]) {
        const [instant, origin] = times.map((time) => convert(time, type === DATE ? TIMESTAMPTZ : type));
        return binned(instant, call(BIN_WIDTH, BIGINT, width), origin);
      },
    })),
  },
];
