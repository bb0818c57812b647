import { expected } from '../../errors.ts';
import { call, coalesce } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { readUnusualTimestamp } from '../../types/forms/datetime.ts';
import { zoneNamed } from '../../types/time/zones.ts';
import { boundsOf, TIMESTAMP, TIMESTAMPTZ, VARCHAR } from '../../types.ts';
import { orNull } from '../scalar/failures.ts';
import { isRepeatable, textLiteral } from '../typing/constants.ts';
import type { SessionZone } from '../typing/session-zone.ts';
import { fromLocal, toLocal, zoneFunction } from './zones.ts';

/** The time in a text of the usual spelling that has no zone; NULL for any other. */
export const READ_LOCAL = prebuiltOperation(
  { set: 'readers', name: 'read_local', parameters: ['text'], result: 'i64' },
  { total: true, yieldsNull: true },
);

/** `(text, zone)`. The code takes the usual spelling with an offset. */
export const READ_INSTANT = prebuiltOperation(
  {
    set: 'readers',
    name: 'read_instant',
    parameters: ['text', 'constant'],
    result: 'i64',
    otherwise: ([text, zone]) =>
      readUnusualTimestamp(TIMESTAMPTZ, boundsOf(TIMESTAMPTZ), String(text), zoneNamed(String(zone))),
  },
  { name: 'from_text' },
);

const TRY_READ_INSTANT = prebuiltOperation(
  { ...READ_INSTANT.prebuilt, otherwise: orNull(expected(READ_INSTANT.prebuilt.otherwise, 'slow path')) },
  { name: 'try_cast', total: true, yieldsNull: true },
);

export const WRITE_IN_ZONE = zoneFunction('write_in_zone', 'text', { name: 'to_text' });

function read(text: Expr, zone: Expr, withOffset: Operation): Expr {
  const instant = call(withOffset, TIMESTAMPTZ, text, zone);
  return isRepeatable(text) ? coalesce([fromLocal(zone, call(READ_LOCAL, TIMESTAMP, text)), instant]) : instant;
}

/** The conversions of a session with this `TimeZone`; nothing if that is UTC. */
export function sessionZoneNamed(zone: string): SessionZone | undefined {
  if (/^(?:etc\/)?(?:utc|gmt)$/i.test(zone)) return undefined;
  const name = textLiteral(zone);
  return {
    name,
    toLocal: (instant) => toLocal(name, instant),
    fromLocal: (local) => fromLocal(name, local),
    read: (text) => read(text, name, READ_INSTANT),
    tryRead: (text) => read(text, name, TRY_READ_INSTANT),
    write: (instant) => call(WRITE_IN_ZONE, VARCHAR, name, instant),
  };
}
