import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { DATE, INTERVAL, TIMESTAMP, TIMESTAMPTZ, VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { checkedInstant, operation } from '../operation.ts';
import { instantIn, zoneNamed } from '../time/zones.ts';
import { convert } from '../typing/casts.ts';
import { minus, plus } from './arithmetic.ts';

const TO_LOCAL = operation('timezone', (zone: string, instant: bigint) =>
  checkedInstant(instant + BigInt(zoneNamed(zone)(instant))),
);
const FROM_LOCAL = operation('timezone', (zone: string, local: bigint) =>
  checkedInstant(instantIn(zoneNamed(zone), local)),
);

/** What a zone's clocks show at an instant. */
export const toLocal = (zone: Expr, instant: Expr): Expr =>
  call(TO_LOCAL, TIMESTAMP, zone, convert(instant, TIMESTAMPTZ));

/** The instant at which a zone's clocks show a time. */
export const fromLocal = (zone: Expr, local: Expr): Expr => call(FROM_LOCAL, TIMESTAMPTZ, zone, local);

export const TIME_ZONES: readonly ScalarEntry[] = [
  {
    names: ['timezone'],
    description:
      "AT TIME ZONE: what a zone's clocks show at an instant, or the instant at which they show a TIMESTAMP. An interval is an offset east of UTC.",
    example: ["TIMESTAMPTZ '2024-07-01 12:00Z' AT TIME ZONE 'Europe/Paris'", '2024-07-01 14:00:00'],
    overloads: [
      { params: [VARCHAR, TIMESTAMPTZ], build: ([zone, instant]) => toLocal(zone, instant) },
      { params: [VARCHAR, TIMESTAMP], build: ([zone, local]) => fromLocal(zone, local) },
      { params: [VARCHAR, DATE], build: ([zone, day]) => toLocal(zone, day) },
      { params: [INTERVAL, TIMESTAMPTZ], build: ([offset, instant]) => convert(plus(instant, offset), TIMESTAMP) },
      { params: [INTERVAL, TIMESTAMP], build: ([offset, local]) => convert(minus(local, offset), TIMESTAMPTZ) },
    ],
  },
];
