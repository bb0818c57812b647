import { call } from '../../expressions/build.ts';
import { formatOffset, formatTimestamp, parseTimestamp } from '../../types/forms/datetime.ts';
import { zoneNamed } from '../../types/time/zones.ts';
import { boundsOf, TIMESTAMPTZ, VARCHAR } from '../../types.ts';
import { checkedInstant, operation } from '../operation.ts';
import { textLiteral } from '../typing/constants.ts';
import type { SessionZone } from '../typing/session-zone.ts';
import { orNull } from './failures.ts';
import { fromLocal, toLocal } from './time-zones.ts';

const READ = operation('from_text', (text: string, zone: string) =>
  parseTimestamp(TIMESTAMPTZ, boundsOf(TIMESTAMPTZ), text, zoneNamed(zone)),
);

const TRY_READ = { ...READ, evaluate: orNull(READ.evaluate), total: true, yieldsNull: true };

const WRITE = operation('to_text', (instant: bigint, zone: string) => {
  const offset = zoneNamed(zone)(instant);
  return formatTimestamp(checkedInstant(instant + BigInt(offset))) + formatOffset(offset);
});

/** The conversions of a session with this `TimeZone`; nothing if that is UTC. */
export function sessionZoneNamed(zone: string): SessionZone | undefined {
  if (/^(?:etc\/)?(?:utc|gmt)$/i.test(zone)) return undefined;
  const name = textLiteral(zone);
  return {
    name,
    toLocal: (instant) => toLocal(name, instant),
    fromLocal: (local) => fromLocal(name, local),
    read: (text) => call(READ, TIMESTAMPTZ, text, name),
    tryRead: (text) => call(TRY_READ, TIMESTAMPTZ, text, name),
    write: (instant) => call(WRITE, VARCHAR, instant, name),
  };
}
