import { call } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { CONVERT } from '../../expressions/primitives/exact.ts';
import type { FormatElement } from '../../format.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { outOfRange } from '../../types/invalid.ts';
import { HOUR } from '../../types/time/clock.ts';
import { transitionsOf } from '../../types/time/transitions.ts';
import { MAX_OFFSET_HOURS } from '../../types/time/zones.ts';
import { DATE, INTERVAL, TIMESTAMP, TIMESTAMPTZ, VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { minus, plus } from '../scalar/arithmetic.ts';
import { convert } from '../typing/casts.ts';

/** `(zone, time)`. The code gets the zone's transitions around that time. */
export const zoneFunction = <Result extends FormatElement>(name: string, result: Result, traits: Partial<Operation>) =>
  prebuiltOperation(
    {
      set: 'times',
      name,
      parameters: ['constant', 'i64'],
      result,
      periodic: 1,
      prepare: ([zone, period]) => transitionsOf(String(zone), Number(period)),
      otherwise() {
        throw outOfRange(TIMESTAMP);
      },
    },
    traits,
  );

const MAX_OFFSET = BigInt(MAX_OFFSET_HOURS * HOUR);

const CONVERTING: Partial<Operation> = {
  name: 'timezone',
  range: ([, { min, max }]) => ({ min: min - MAX_OFFSET, max: max + MAX_OFFSET }),
};

export const TO_LOCAL = zoneFunction('to_local', 'i64', CONVERTING);
export const FROM_LOCAL = zoneFunction('from_local', 'i64', CONVERTING);

/** What a zone's clocks show at an instant. */
export const toLocal = (zone: Expr, instant: Expr): Expr =>
  call(TO_LOCAL, TIMESTAMP, zone, convert(instant, TIMESTAMPTZ));

/** The instant at which a zone's clocks show a time. */
export const fromLocal = (zone: Expr, local: Expr): Expr => call(FROM_LOCAL, TIMESTAMPTZ, zone, local);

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
