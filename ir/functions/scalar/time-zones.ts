import { call, coalesce } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ADD, CONVERT, DIVIDE_FLOOR } from '../../expressions/primitives/exact.ts';
import { spanning } from '../../range.ts';
import { DAY, HOUR, instantOf } from '../../types/time/clock.ts';
import { instantIn, MAX_OFFSET_HOURS, type Zone, zoneNamed } from '../../types/time/zones.ts';
import { BIGINT, DATE, INTERVAL, type SqlType, TIMESTAMP, TIMESTAMPTZ, VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { checkedInstant, operation } from '../operation.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, integerLiteral, isRepeatable } from '../typing/constants.ts';
import { minus, plus } from './arithmetic.ts';

/** Gives the microseconds that turn one reading of a moment into the other. */
type Correction = (zone: Zone, time: bigint) => number;

/**
 * A zone's offset stays the same for months, so that of a whole day is looked up, which becomes a table. It is NULL
 * within `reach` days of a change, and only there is each time looked at.
 */
function conversion(correction: Correction, reach: number, type: SqlType) {
  const forTime = (zone: string, time: bigint) => BigInt(correction(zoneNamed(zone), time));
  const forDay = (name: string, day: number) => {
    const zone = zoneNamed(name);
    const offsets = Array.from({ length: 2 * reach + 2 }, (_, at) => zone(instantOf(day - reach + at, 0)));
    return offsets.every((offset) => offset === offsets[0]) ? forTime(name, instantOf(day, 0)) : null;
  };
  const range = () => spanning(BigInt(-MAX_OFFSET_HOURS * HOUR), BigInt(MAX_OFFSET_HOURS * HOUR));
  const whole = operation('timezone', (zone: string, time: bigint) => checkedInstant(time + forTime(zone, time)));
  const onDay = operation('zone_on_day', forDay, { yieldsNull: true, range });
  const atTime = operation('zone_at', forTime, { seldom: true, range });
  return (zone: Expr, time: Expr): Expr => {
    if (!constantOf(zone) || !isRepeatable(time)) return call(whole, type, zone, time);
    return call(
      ADD,
      type,
      time,
      coalesce([
        call(onDay, BIGINT, zone, call(DIVIDE_FLOOR, DATE, time, integerLiteral(DAY))),
        call(atTime, BIGINT, zone, time),
      ]),
    );
  };
}

const localOf = conversion((zone, instant) => zone(instant), 0, TIMESTAMP);

/** What a zone's clocks show at an instant. */
export const toLocal = (zone: Expr, instant: Expr): Expr => localOf(zone, convert(instant, TIMESTAMPTZ));

/** The instant at which a zone's clocks show a time. */
export const fromLocal = conversion((zone, local) => Number(instantIn(zone, local) - local), 1, TIMESTAMPTZ);

export const TIME_ZONES: readonly ScalarEntry[] = [
  {
    names: ['timezone'],
    description:
      "AT TIME ZONE: what a zone's clocks show at an instant, or the instant at which they show a TIMESTAMP. An interval is an offset east of UTC, but a text such as `'+05:30'` one to the west.",
    example: ["TIMESTAMPTZ '2024-07-01 12:00Z' AT TIME ZONE 'Europe/Paris'", '2024-07-01 14:00:00'],
    overloads: [
      { params: [VARCHAR, TIMESTAMPTZ], build: ([zone, instant]) => toLocal(zone, instant) },
      { params: [VARCHAR, TIMESTAMP], build: ([zone, local]) => fromLocal(zone, local) },
      { params: [VARCHAR, DATE], build: ([zone, day]) => toLocal(zone, day) },
      {
        params: [INTERVAL, TIMESTAMPTZ],
        build: ([offset, instant]) => plus(call(CONVERT, TIMESTAMP, instant), offset),
      },
      { params: [INTERVAL, TIMESTAMP], build: ([offset, local]) => call(CONVERT, TIMESTAMPTZ, minus(local, offset)) },
    ],
  },
];
