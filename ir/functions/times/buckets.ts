import { invalidArgument } from '../../errors.ts';
import { call, caseOf, compare, exactLiteral } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { CONVERT, DIVIDE, SUBTRACT } from '../../expressions/primitives/exact.ts';
import { timeFunction } from '../../prebuilt/time-function.ts';
import { DAY, instantOf } from '../../types/time/clock.ts';
import { spanOf, unpackInterval } from '../../types/time/interval.ts';
import { BIGINT, DATE, INTEGER, INTERVAL, type SqlType, TIME, TIMESTAMP, TIMESTAMPTZ, VARCHAR } from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { operation, TOTAL } from '../operation.ts';
import { minus, plus } from '../scalar/arithmetic.ts';
import { convert, resolved } from '../typing/casts.ts';
import { constantOf, integerLiteral } from '../typing/constants.ts';
import { onSessionClock } from '../typing/session-zone.ts';
import { dayPart, intervalSpan, midnightOf } from '../typing/time-casts.ts';
import { UNRESOLVED } from '../typing/type-classes.ts';
import { binned, byUnit, MONTH_BUCKET } from './date-truncation.ts';
import { fromLocal, toLocal } from './zones.ts';

/** Buckets of months line up with the start of 2000, and others with its first Monday. */
const [NEW_YEAR, MONDAY] = [10_957, 10_959].map((day) => exactLiteral(TIMESTAMP, instantOf(day, 0)));

const BUCKET_MONTHS = operation('bucket_months', (width: bigint) => {
  const { months, days, micros } = unpackInterval(width);
  if (spanOf(width) > 0n && (months === 0 || (days === 0 && micros === 0n))) return months;
  throw invalidArgument('time_bucket needs a positive interval, of either months or days and time');
});

function bucket(width: Expr, time: Expr, origin?: Expr): Expr {
  const months = call(BUCKET_MONTHS, INTEGER, width);
  const ofMonths = midnightOf(call(MONTH_BUCKET, DATE, dayPart(time), months, dayPart(origin ?? NEW_YEAR)), TIMESTAMP);
  const ofMicros = binned(time, intervalSpan(width), origin ?? MONDAY);
  const known = constantOf(months)?.value;
  if (typeof known === 'number') return known > 0 ? ofMonths : ofMicros;
  return caseOf([[compare('>', months, integerLiteral(0)), ofMonths]], ofMicros);
}

/** The same number under another type: instants are bucketed in UTC, and times as if on 1 January 1970. */
function retyped(value: Expr, type: SqlType): Expr {
  const isSameNumber = value.type.kind === 'time' || [value.type.kind, type.kind].includes('timestamptz');
  return isSameNumber ? call(CONVERT, type, value) : convert(value, type);
}

/** A quoted third argument is a zone if it looks like one, and otherwise an origin. */
const isZone = (value: Expr): boolean =>
  value.type.kind === 'varchar' && (value.type !== UNRESOLVED || !/^\s*\d/.test(String(constantOf(value)?.value)));

const bucketOverload = (type: SqlType): Overload<ScalarContext> => ({
  params: [INTERVAL, type, 'unresolved'],
  required: 2,
  build(args, { repeatable }) {
    const [width, value, last] = args.map(repeatable);
    const time = retyped(value, TIMESTAMP);
    if (!last) return retyped(bucket(width, time), type);
    if (last.type.kind === 'interval') return retyped(plus(bucket(width, minus(time, last)), last), type);
    if (!isZone(last)) return retyped(bucket(width, time, retyped(convert(last, type), TIMESTAMP)), type);
    const zone = resolved(last);
    return fromLocal(zone, repeatable(bucket(width, repeatable(toLocal(zone, value)))));
  },
});

/** The last day of a month is a whole month after any later day of the month before. */
export const WHOLE_MONTHS = timeFunction('whole_months', ['i64', 'i64'], 'i32', TOTAL);

export const TIME_BUCKETS: readonly ScalarEntry[] = [
  {
    names: ['time_bucket'],
    description:
      'The start of the bucket that holds a time. Buckets line up with Monday, 3 January 2000, or if they are months, with that year; instants in UTC. Optional: another origin, an offset or a time zone.',
    example: ["time_bucket(INTERVAL '15 min', TIMESTAMP '2024-05-17 09:44')", '2024-05-17 09:30:00'],
    overloads: [TIMESTAMP, TIMESTAMPTZ, DATE, TIME].map(bucketOverload),
  },
  {
    names: ['date_sub', 'datesub'],
    description: 'How many whole units lie from the first time to the second.',
    example: ["date_sub('month', DATE '2024-01-31', DATE '2024-03-01')", '1'],
    overloads: [TIMESTAMP, TIMESTAMPTZ, TIME].map((type) => ({
      params: [VARCHAR, type, type],
      build: ([unit, ...times], { repeatable }) =>
        byUnit('date_sub', [repeatable(unit), ...times], ({ field, size }) => {
          const [start, end] = field === 'micros' ? times : times.map(onSessionClock);
          if (field === 'months')
            return call(DIVIDE, BIGINT, call(WHOLE_MONTHS, INTEGER, start, end), integerLiteral(size));
          const micros = integerLiteral(field === 'days' ? size * DAY : size);
          return call(DIVIDE, BIGINT, call(SUBTRACT, BIGINT, end, start), micros);
        }),
    })),
  },
];
