import type { Scalar } from '../../scalar.ts';
import { outOfRange } from '../invalid.ts';
import { INTERVAL, MICROS_PER_DAY } from '../sql-type.ts';
import { DAY } from './clock.ts';

/** An interval's three fields, which do not convert into each other exactly. */
export interface IntervalParts {
  readonly months: number;
  readonly days: number;
  readonly micros: bigint;
}

/** Wherever an interval needs one length, a month counts as this many days. */
export const DAYS_PER_MONTH = 30;

/** The microseconds by which a year of 365.25 days exceeds twelve such months. */
export const YEAR_EXCESS = BigInt(5.25 * DAY);

const calendarSpan = (months: number, days: number): bigint => BigInt(months * DAYS_PER_MONTH + days) * MICROS_PER_DAY;

/** The integer that holds an interval. */
export function packInterval({ months, days, micros }: IntervalParts): bigint {
  if ((months | 0) !== months || (days | 0) !== days) throw outOfRange(INTERVAL);
  const span = calendarSpan(months, days) + micros;
  if (BigInt.asIntN(64, span) !== span) throw outOfRange(INTERVAL);
  return (span << 64n) + (BigInt(months) << 32n) + BigInt(days);
}

/** The whole length of an interval in microseconds. Adding half a unit undoes the borrow of negative lower fields. */
export const spanOf = (interval: bigint): bigint => (interval + (1n << 63n)) >> 64n;

/** The fields of an interval scalar. */
export function unpackInterval(scalar: Scalar): IntervalParts {
  const interval = BigInt(scalar ?? 0);
  const days = Number(BigInt.asIntN(32, interval));
  const months = Number(BigInt.asIntN(32, (interval - BigInt(days)) >> 32n));
  return { months, days, micros: spanOf(interval) - calendarSpan(months, days) };
}
