import { SinterError } from '../../errors.ts';
import { MICROS_PER_DAY } from '../sql-type.ts';
import { DAY, dayOfInstant, HOUR, instantOf, MINUTE, SECOND } from './clock.ts';

/** Gives the microseconds by which a place's clocks are ahead of UTC at an instant. */
export interface Zone {
  (instant: bigint): number;
  /** The same, for instants that lie days apart and will not come again. */
  readonly afresh?: Zone;
}

const OFFSET = /^([+-])\s*(\d\d?)(?:(?::|(?=\d\d))([0-5]?\d)(?::([0-5]?\d))?)?$/;
const POSIX_OFFSET = /^(?:[a-z ]*|<[^>]*>)([+-]?)(\d+)(?::([0-5]?\d)(?::([0-5]?\d))?)?$/i;

/** No zone is this far from UTC. */
export const MAX_OFFSET_HOURS = 168;

function offsetIn(match: RegExpExecArray | null, hourLimit: number): number | undefined {
  if (!match || Number(match[2]) >= hourLimit) return undefined;
  const [, sign, hours, minutes = 0, seconds = 0] = match;
  return (sign === '-' ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND);
}

/** The microseconds in an offset such as `+05:30`, which is east of UTC. */
export const parseOffset = (text: string): number | undefined =>
  offsetIn(OFFSET.exec(text.replace(/(?<=^[+-])(?=\d{3}$)/, '0')), 16);

function hostZone(timeZone: string): Zone {
  const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  const offsets = new Map<string, number>();
  return (instant) => {
    const [, spelling] = format.format(Number((instant < 0n ? instant - 999n : instant) / 1000n)).split('GMT');
    const offset = offsets.get(spelling) ?? parseOffset(spelling) ?? 0;
    offsets.set(spelling, offset);
    return offset;
  };
}

/** Asking the host is slow, so it is asked about each midnight once, and about an instant only on a day of change. */
function byMidnights(ask: Zone): Zone {
  const midnights = new Map<number, number>();
  const atMidnight = (day: number): number => {
    const offset = midnights.get(day) ?? ask(instantOf(day, 0));
    midnights.set(day, offset);
    return offset;
  };
  const zone = (instant: bigint) => {
    const day = dayOfInstant(instant);
    return atMidnight(day) === atMidnight(day + 1) ? atMidnight(day) : ask(instant);
  };
  return Object.assign(zone, { afresh: ask });
}

/** As in PostgreSQL, an abbreviation is a fixed number of hours, whatever the season. */
const ABBREVIATIONS = {
  utc: 0,
  gmt: 0,
  z: 0,
  cet: 1,
  cest: 2,
  eet: 2,
  eest: 3,
  jst: 9,
  est: -5,
  edt: -4,
  cst: -6,
  cdt: -5,
  mst: -7,
  mdt: -6,
  pst: -8,
  pdt: -7,
};

const zones = new Map<string, Zone>(Object.entries(ABBREVIATIONS).map(([name, hours]) => [name, () => hours * HOUR]));

const RULED_ZONE = /^(?:EST5EDT|CST6CDT|MST7MDT|PST8PDT)$/i;

export const isZoneName = (text: string): boolean =>
  zones.has(text.toLowerCase()) ||
  /^[a-z]+(?:\/[\w/+-]+|[+-]\d[\d:]*|(?<=[a-z]{3})\d\d?)$/i.test(text) ||
  RULED_ZONE.test(text);

/**
 * A common abbreviation, a zone such as `Europe/Paris`, or an offset such as `UTC+3` or `+05:30`, which as in POSIX is
 * west of UTC. Hosts and PostgreSQL disagree about other spellings.
 */
export function zoneNamed(name: string): Zone {
  const key = name.toLowerCase();
  const known = zones.get(key);
  if (known) return known;
  const west = offsetIn(POSIX_OFFSET.exec(name), MAX_OFFSET_HOURS);
  if (west !== undefined) return () => 0 - west;
  const message = `unknown time zone "${name}": use UTC, an offset such as -05:30, or a name such as Europe/Paris`;
  if (!name.includes('/') && !RULED_ZONE.test(name)) throw new SinterError('INVALID_VALUE', message);
  try {
    const zone = byMidnights(hostZone(name));
    zones.set(key, zone);
    return zone;
  } catch (cause) {
    throw new SinterError('INVALID_VALUE', message, { cause });
  }
}

/** The instant at which a zone's clocks show a time. Of two readings of a repeated or skipped time, the later counts. */
export function instantIn(zone: Zone, local: bigint): bigint {
  const after = zone(local + MICROS_PER_DAY);
  const later = local - BigInt(after);
  return zone(later) === after ? later : local - BigInt(zone(local - BigInt(DAY)));
}
