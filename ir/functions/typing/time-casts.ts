import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ADD, CONVERT, DIVIDE_FLOOR, MODULO, MULTIPLY } from '../../expressions/primitives/exact.ts';
import { timeFunction } from '../../prebuilt/time-function.ts';
import { SPAN } from '../../types/definitions/interval.ts';
import { BIGINT, boundsOf, DATE, MICROS_PER_DAY, type SqlType, TIME, TIMESTAMP } from '../../types.ts';
import { TOTAL } from '../operation.ts';
import { integerLiteral } from './constants.ts';
import { onSessionClock, zoneOf } from './session-zone.ts';
import { isTimestamp } from './type-classes.ts';

const ONE_DAY = integerLiteral(MICROS_PER_DAY);

/** The day of a date or a timestamp. */
export const dayPart = (value: Expr): Expr =>
  value.type.kind === 'date' ? value : call(DIVIDE_FLOOR, DATE, onSessionClock(value), ONE_DAY);

/** The timestamp at which a day begins. */
export const midnightOf = (day: Expr, type: SqlType): Expr =>
  zoneOf({ type })?.fromLocal(midnightOf(day, TIMESTAMP)) ?? call(MULTIPLY, type, day, ONE_DAY);

/** Microseconds since midnight. Counting from the first midnight of year 1 keeps the remainder from going negative. */
export function timePart(instant: Expr): Expr {
  return call(
    MODULO,
    TIME,
    call(ADD, BIGINT, onSessionClock(instant), integerLiteral(-boundsOf(TIMESTAMP).min)),
    ONE_DAY,
  );
}

/** Wraps any number of microseconds into one day. */
export const timeOfDay = (micros: Expr): Expr =>
  call(MODULO, TIME, call(ADD, BIGINT, call(MODULO, BIGINT, micros, ONE_DAY), ONE_DAY), ONE_DAY);

export const TO_INTERVAL = timeFunction('to_interval', ['i64'], 'i128', TOTAL);

/** The whole length of an interval in microseconds, as a BIGINT. */
export const intervalSpan = (interval: Expr): Expr => call(SPAN, BIGINT, interval);

/** Converts between two different types of date and time, if PostgreSQL can. */
export function castTemporal(value: Expr, type: SqlType): Expr | undefined {
  const from = value.type;
  if (isTimestamp(type) && isTimestamp(from))
    return zoneOf({ type })?.fromLocal(value) ?? zoneOf(value)?.toLocal(value) ?? call(CONVERT, type, value);
  if (isTimestamp(type) && from.kind === 'date') return midnightOf(value, type);
  if (type.kind === 'date' && isTimestamp(from)) return dayPart(value);
  if (type.kind === 'time' && isTimestamp(from)) return timePart(value);
  if (type.kind === 'time' && from.kind === 'interval') return timeOfDay(intervalSpan(value));
  return type.kind === 'interval' && from.kind === 'time' ? call(TO_INTERVAL, type, value) : undefined;
}
