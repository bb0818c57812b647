import { invalidArgument } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ADD, checkedExact, DIVIDE, DIVIDE_FLOOR, MULTIPLY, SUBTRACT } from '../../expressions/primitives/exact.ts';
import { monthsOf, startOfMonth } from '../../types/time/calendar.ts';
import { DAY } from '../../types/time/clock.ts';
import { packInterval, spanOf, unpackInterval } from '../../types/time/interval.ts';
import { type Unit, unitNamed } from '../../types/time/units.ts';
import { BIGINT, DATE, INTEGER, INTERVAL, TIMESTAMP, TIMESTAMPTZ, VARCHAR } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { between, operation, TOTAL } from '../operation.ts';
import { convert } from '../typing/casts.ts';
import { integerLiteral, textLiteral } from '../typing/constants.ts';
import { dayPart, midnightOf } from '../typing/time-casts.ts';
import { unitOf } from './date-parts.ts';
import { fromLocal, toLocal } from './time-zones.ts';

function unitIn(caller: string, argument: Expr): Unit {
  const name = unitOf(argument);
  const unit = unitNamed(name);
  if (unit) return unit;
  throw invalidArgument(`${caller} has no unit "${name}"`);
}

const roundDown = (value: number, step: number): number => Math.floor(value / step) * step;

/** `(date, months)`, for a month, a quarter or a year. */
const START_OF_PERIOD = operation(
  'start_of_period',
  (days: number, months: number) => startOfMonth(roundDown(monthsOf(days), months)),
  {
    total: true,
    range: ([days]) => ({ min: days.min - 366n, max: days.max }),
  },
);

/** `(date, months)`. Decades begin with a year that ends in 0; centuries and millennia a year later. */
const START_OF_ERA = operation('start_of_era', (days: number, months: number) => {
  const origin = months > 120 ? 12 : 0;
  return checkedExact(DATE, BigInt(startOfMonth(roundDown(monthsOf(days) - origin, months) + origin)));
});

/** The start of the bin that holds an instant, where bins of one width line up with `origin`. */
function binned(instant: Expr, width: Expr, origin?: Expr): Expr {
  const index = call(DIVIDE_FLOOR, BIGINT, origin ? call(SUBTRACT, BIGINT, instant, origin) : instant, width);
  if (!origin) return call(MULTIPLY, instant.type, index, width);
  return call(ADD, instant.type, call(MULTIPLY, BIGINT, index, width), origin);
}

const A_MONDAY = integerLiteral(4 * DAY);

function truncated({ field, size }: Unit, value: Expr): Expr {
  const type = value.type.kind === 'date' ? TIMESTAMPTZ : value.type;
  if (field === 'months') {
    return midnightOf(
      call(size > 12 ? START_OF_ERA : START_OF_PERIOD, DATE, dayPart(value), integerLiteral(size)),
      type,
    );
  }
  const width = integerLiteral(field === 'days' ? size * DAY : size);
  return binned(convert(value, type), width, field === 'days' && size > 1 ? A_MONDAY : undefined);
}

/** Within a day the instant keeps its offset, so the two hours that clocks show alike in autumn stay apart. */
function truncatedInZone(unit: Unit, instant: Expr, zone: Expr): Expr {
  const local = toLocal(zone, instant);
  const start = truncated(unit, local);
  if (unit.field !== 'micros') return fromLocal(zone, start);
  return call(SUBTRACT, TIMESTAMPTZ, instant, call(SUBTRACT, BIGINT, local, start));
}

const TRUNCATE_INTERVAL = operation(
  'date_trunc',
  (interval: bigint, field: string, size: number) => {
    const { months, days, micros } = unpackInterval(interval);
    if (field === 'months') return packInterval({ months: months - (months % size), days: 0, micros: 0n });
    return packInterval({ months, days, micros: field === 'days' ? 0n : micros - (micros % BigInt(size)) });
  },
  TOTAL,
);

/** An interval without what is finer than a unit. */
export function truncatedInterval({ name, field, size }: Unit, interval: Expr): Expr {
  if (name === 'week') throw invalidArgument('an interval cannot be truncated to weeks');
  return call(TRUNCATE_INTERVAL, INTERVAL, interval, textLiteral(field), integerLiteral(size));
}

const MONTHS_OF = operation('months_of', monthsOf, between(12, 120_000));

/** The number of the unit that holds an instant, where units count from the year 0 or from 1970. */
function unitNumber({ field, size }: Unit, instant: Expr): Expr {
  if (field === 'months') return call(DIVIDE, BIGINT, call(MONTHS_OF, INTEGER, dayPart(instant)), integerLiteral(size));
  return call(DIVIDE_FLOOR, BIGINT, instant, integerLiteral(field === 'days' ? DAY : size));
}

/** As in DuckDB, weeks alone are not counted by their borders, but as whole runs of seven days. */
function bordersBetween(unit: Unit, start: Expr, end: Expr): Expr {
  const borders = call(SUBTRACT, BIGINT, unitNumber(unit, end), unitNumber(unit, start));
  return unit.name === 'week' ? call(DIVIDE, BIGINT, borders, integerLiteral(7)) : borders;
}

const LAST_DAY = operation('last_day', (days: number) => startOfMonth(monthsOf(days) + 1) - 1, TOTAL);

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
        (type): Overload<unknown> => ({
          params: [VARCHAR, type],
          build: ([unit, value]) =>
            (type === INTERVAL ? truncatedInterval : truncated)(unitIn('date_trunc', unit), value),
        }),
      ),
      {
        params: [VARCHAR, TIMESTAMPTZ, VARCHAR],
        build: ([unit, instant, zone]) => truncatedInZone(unitIn('date_trunc', unit), instant, zone),
      },
    ],
  },
  {
    names: ['date_diff', 'datediff'],
    description: 'How many borders between units lie from the first time to the second; for weeks, the whole weeks.',
    example: ["date_diff('month', DATE '2024-01-31', DATE '2024-03-01')", '2'],
    overloads: [TIMESTAMP, TIMESTAMPTZ].map((type) => ({
      params: [VARCHAR, type, type],
      build: ([unit, start, end]) => bordersBetween(unitIn('date_diff', unit), start, end),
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
