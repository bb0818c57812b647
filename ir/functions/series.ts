import { invalidArgument, SinterError } from '../errors.ts';
import { call, caseOf, compare, exactLiteral } from '../expressions/build.ts';
import type { Expr } from '../expressions/expression.ts';
import { ADD, checkedExact, MULTIPLY } from '../expressions/primitives/exact.ts';
import { addMonths } from '../types/time/calendar.ts';
import { dayOfInstant, instantOf, timeOfInstant } from '../types/time/clock.ts';
import { spanOf, unpackInterval } from '../types/time/interval.ts';
import { BIGINT, DATE, decimal, INTERVAL, MAX_DECIMAL_DIGITS, type SqlType, TIMESTAMP, TIMESTAMPTZ } from '../types.ts';
import type { Overload, OverloadedEntry, RowRepeater } from './definition.ts';
import { checkedInstant, operation } from './operation.ts';
import { minus, plus } from './scalar/arithmetic.ts';

import { convert } from './typing/casts.ts';
import { unify } from './typing/common-type.ts';
import { constantOf, integerLiteral } from './typing/constants.ts';
import { zoneOf } from './typing/session-zone.ts';
import { intervalSpan } from './typing/time-casts.ts';

const zeroStep = () => invalidArgument('the step of a series must not be zero');

type ExactScalar = number | bigint;

const SERIES_LENGTH = operation('series_length', (start: ExactScalar, stop: ExactScalar, step: ExactScalar) => {
  if (BigInt(step) === 0n) throw zeroStep();
  const past = step > 0 ? start > stop : start < stop;
  return checkedExact(BIGINT, past ? 0n : (BigInt(stop) - BigInt(start)) / BigInt(step) + 1n);
});

function evenSteps([start, stop, step]: readonly Expr[], repeat: RowRepeater): Expr {
  const index = repeat(call(SERIES_LENGTH, BIGINT, start, stop, step));
  return call(ADD, start.type, start, call(MULTIPLY, decimal(MAX_DECIMAL_DIGITS, 0), index, step));
}

function halfOpen(args: readonly Expr[], repeat: RowRepeater): Expr {
  const [zero, one] = [exactLiteral(BIGINT, 0), exactLiteral(BIGINT, 1)];
  const [start, end, step = one] = args.length === 1 ? [zero, ...args] : args;
  const last = caseOf([[compare('>', step, zero), minus(end, one)]], plus(end, one));
  return evenSteps([start, last, step], repeat);
}

// Months differ in length, and each step starts from the one before: 31 January leads to 28 February, then 28 March.

/** The result may be out of range. */
function shiftInstant(instant: bigint, interval: bigint): bigint {
  const { months, days, micros } = unpackInterval(interval);
  return instantOf(addMonths(dayOfInstant(instant), months) + days, timeOfInstant(instant)) + micros;
}

const CALENDAR_LENGTH = operation('series_length', (start: bigint, stop: bigint, step: bigint) => {
  const forward = spanOf(step) > 0n;
  let count = 0n;
  for (let instant = start; forward ? instant <= stop : instant >= stop; count++) {
    const next = shiftInstant(instant, step);
    if (forward ? next <= instant : next >= instant) throw zeroStep();
    instant = next;
  }
  return count;
});

/** The latest step taken. Rows ask for the steps in order, so each continues from it. */
let latest = { start: 0n, step: 0n, index: 0n, instant: 0n };

const CALENDAR_STEP = operation('series_step', (start: bigint, step: bigint, index: bigint) => {
  if (latest.start !== start || latest.step !== step || latest.index > index)
    latest = { start, step, index: 0n, instant: start };
  for (; latest.index < index; latest.index++) latest.instant = checkedInstant(shiftInstant(latest.instant, step));
  return latest.instant;
});

function instantsBetween(start: Expr, stop: Expr, step: Expr, repeat: RowRepeater): Expr {
  const [constant, zone] = [constantOf(step), zoneOf(start)];
  const parts = constant && unpackInterval(constant.value);
  if (zone && (!parts || parts.months || parts.days)) {
    if (parts?.micros === 0n)
      return zone.fromLocal(instantsBetween(zone.toLocal(start), zone.toLocal(stop), step, repeat));
    throw new SinterError(
      'UNSUPPORTED',
      'outside UTC, a series of instants needs a constant step of either days or time',
    );
  }
  if (parts?.months === 0) return evenSteps([start, stop, intervalSpan(step)], repeat);
  return call(CALENDAR_STEP, start.type, start, step, repeat(call(CALENDAR_LENGTH, BIGINT, start, stop, step)));
}

const instants = (param: SqlType, type: SqlType): Overload<RowRepeater> => ({
  params: [param, param, INTERVAL],
  build: ([first, last, step], repeat) => instantsBetween(convert(first, type), convert(last, type), step, repeat),
});

const instantsBefore = (type: SqlType): Overload<RowRepeater> => ({
  params: [type, type, INTERVAL],
  build([start, end, step], repeat) {
    const isForward = compare('>', intervalSpan(step), integerLiteral(0));
    const last = call(ADD, type, end, caseOf([[isForward, integerLiteral(-1)]], integerLiteral(1)));
    return instantsBetween(start, last, step, repeat);
  },
});

export const SERIES: readonly OverloadedEntry<RowRepeater>[] = [
  {
    names: ['generate_series'],
    description:
      'One row for each step from the first value up to the second, or down to it. One value alone is the end, from 0. Dates give TIMESTAMPTZ.',
    example: ['generate_series(1, 10, 4)', '1, 5, 9'],
    overloads: [
      ...(['integer', 'exact'] as const).map(
        (param): Overload<RowRepeater> => ({
          params: [param, param, param],
          required: 2,
          build: ([start, stop, step = integerLiteral(1)], repeat) =>
            evenSteps(unify([start, stop, step], 'generate_series'), repeat),
        }),
      ),
      {
        params: [BIGINT],
        build: ([stop], repeat) => evenSteps([exactLiteral(BIGINT, 0), stop, exactLiteral(BIGINT, 1)], repeat),
      },
      instants(TIMESTAMP, TIMESTAMP),
      instants(TIMESTAMPTZ, TIMESTAMPTZ),
      instants(DATE, TIMESTAMPTZ),
    ],
  },
  {
    names: ['range'],
    description:
      'As `generate_series` for integers and times, but ends before the second value. One value alone is the end, from 0. Dates give TIMESTAMP.',
    example: ['range(3)', '0, 1, 2'],
    overloads: [
      { params: [BIGINT, BIGINT, BIGINT], required: 1, build: halfOpen },
      ...[TIMESTAMP, TIMESTAMPTZ].map(instantsBefore),
    ],
  },
];
