import { SinterError } from '../../errors.ts';
import { MICROS_PER_DAY } from '../../types.ts';
import { DAY, dayOfInstant, HOUR, instantOf, MINUTE, SECOND } from './clock.ts';

/** Gives the microseconds by which a place's clocks are ahead of UTC at an instant. */
export type Zone = (instant: bigint) => number;

const OFFSET = /^([+-])(\d\d?)(?::?([0-5]\d)(?::([0-5]\d))?)?$/;

/** The microseconds in an offset such as `+05:30`. */
export function parseOffset(text: string): number | undefined {
  const match = OFFSET.exec(text);
  if (!match || Number(match[2]) > 15) return undefined;
  const [, sign, hours, minutes = 0, seconds = 0] = match;
  return (sign === '-' ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND);
}

/** Asking the host is slow, so it is asked about each midnight once, and about an instant only on a day of change. */
function hostZone(timeZone: string): Zone {
  const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  const ask: Zone = (instant) => parseOffset(format.format(Number(instant / 1000n)).split('GMT')[1]) ?? 0;
  const midnights = new Map<number, number>();
  const atMidnight = (day: number): number => {
    const offset = midnights.get(day) ?? ask(instantOf(day, 0));
    midnights.set(day, offset);
    return offset;
  };
  return (instant) => {
    const day = dayOfInstant(instant);
    return atMidnight(day) === atMidnight(day + 1) ? atMidnight(day) : ask(instant);
  };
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

export const isZoneName = (text: string): boolean => zones.has(text.toLowerCase()) || /^[a-z]+\/[\w/+-]+$/i.test(text);

/** A common abbreviation, or a zone such as `Europe/Paris`. Hosts and PostgreSQL disagree about other spellings. */
export function zoneNamed(name: string): Zone {
  const key = name.toLowerCase();
  const known = zones.get(key);
  if (known) return known;
  const message = `unknown time zone "${name}": use UTC or a name such as Europe/Paris`;
  if (!name.includes('/')) throw new SinterError('INVALID_VALUE', message);
  try {
    const zone = hostZone(name);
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
