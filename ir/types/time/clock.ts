import { MICROS_PER_DAY } from '../sql-type.ts';

// Lengths in microseconds, as numbers: a time of day is far below 2^53.
export const SECOND = 1_000_000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Rounds a number that is not negative. Its halves go to even. */
export const nearestEven = (value: number): number =>
  value % 1 === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);

/** The microseconds in some seconds. As in PostgreSQL, the product is rounded. */
export const nearestMicro = (seconds: number): number => nearestEven(seconds * SECOND);

/** The day on which a timestamp falls. */
export function dayOfInstant(instant: bigint): number {
  return Number((instant < 0n ? instant - MICROS_PER_DAY + 1n : instant) / MICROS_PER_DAY);
}

/** Microseconds since the midnight before a timestamp. */
export const timeOfInstant = (instant: bigint): number => Number(instant - instantOf(dayOfInstant(instant), 0));

/** The timestamp of a time on a day. */
export const instantOf = (days: number, time: number): bigint => BigInt(days) * MICROS_PER_DAY + BigInt(time);
