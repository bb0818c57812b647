import type { Range } from '../../range.ts';
import { invalidText, textOutOfRange } from '../invalid.ts';
import { DATE, type SqlType, TIME } from '../sql-type.ts';
import { dateOf, MONTH_NAMES, monthsOf, startOfMonth } from '../time/calendar.ts';
import { DAY, dayOfInstant, HOUR, instantOf, MINUTE, nearestMicro, SECOND, timeOfInstant } from '../time/clock.ts';
import { instantIn, isZoneName, parseOffset, type Zone, zoneNamed } from '../time/zones.ts';

/** Only spellings with one reading: `03/04/2020` is refused, as the writer may have meant either order. */
const DATE_SPELLINGS = [
  /^(?<year>\d{4,})[-/.](?<month>\d\d?|[a-z]{3,9})[-/.](?<day>\d\d?)(?:T|\s+|$|(?=\+))/i,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?:T|\s+|$)/i,
  /^(?<month>[a-z]{3,9})[ -](?<day>\d\d?)(?:, ?|[ -])(?<year>\d{4})(?:,?\s+|$)/i,
  /^(?<day>\d\d?)[ -](?<month>[a-z]{3,9})[ -](?<year>\d{4})(?:,?\s+|$)/i,
];

const CLOCK = /^(\d\d?):(\d\d?)(?::(\d\d?)(\.\d*)?)?\s*(?:([ap])m\b\s*)?/i;

/** The number of a month from its English name or the first three letters of that; 0 if it is neither. */
export function monthNamed(word: string): number {
  const wanted = word.toLowerCase();
  return MONTH_NAMES.findIndex((name) => [name, name.slice(0, 3)].some((form) => form.toLowerCase() === wanted)) + 1;
}

interface Moment {
  readonly days?: number;
  readonly time?: number;
  readonly zone?: Zone;
}

function readClock([, hours, minutes, seconds = '0', fraction = '', half]: RegExpExecArray): number | undefined {
  if (Number(minutes) > 59 || Number(seconds) > 60 || (half && Number(hours) > 12)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  const time = hour * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND + nearestMicro(Number(`0${fraction}`));
  return time > DAY ? undefined : time;
}

/** Reads a date, a time and a zone, in that order; each may be absent. */
function readMoment(type: SqlType, text: string): Moment {
  let rest = text.trim();
  if (rest.toLowerCase() === 'epoch') return { days: 0 };
  let days: number | undefined;
  for (const spelling of DATE_SPELLINGS) {
    const match = spelling.exec(rest);
    if (!match?.groups) continue;
    const { year, month, day } = match.groups;
    if (Number(year) > 9999) throw textOutOfRange(type, text);
    days = dateOf(Number(year), Number(month) || monthNamed(month), Number(day));
    if (days === undefined) throw invalidText(type, text);
    rest = rest.slice(match[0].length);
    break;
  }
  const clock = CLOCK.exec(rest);
  const time = clock ? readClock(clock) : undefined;
  if (clock && time !== undefined) rest = rest.slice(clock[0].length);
  if (rest === '') return { days, time };
  const offset = parseOffset(rest);
  if (offset !== undefined) return { days, time, zone: () => offset };
  if (!isZoneName(rest)) throw invalidText(type, text);
  return { days, time, zone: zoneNamed(rest) };
}

/** Reads a date, and drops any time that follows it. */
export function parseDate(text: string): number {
  const { days } = readMoment(DATE, text);
  if (days === undefined) throw invalidText(DATE, text);
  return days;
}

/** Reads a time of day, and drops any date before it. */
export function parseTime(text: string): bigint {
  const { time } = readMoment(TIME, text);
  if (time === undefined) throw invalidText(TIME, text);
  return BigInt(time);
}

/** Reads a timestamp. As in PostgreSQL, only TIMESTAMPTZ takes notice of a zone, which is `usual` if the text has none. */
export function parseTimestamp(type: SqlType, { min, max }: Range, text: string, usual?: Zone): bigint {
  const { days, time = 0, zone = usual } = readMoment(type, text);
  if (days === undefined) throw invalidText(type, text);
  const local = instantOf(days, time);
  const instant = zone && type.kind === 'timestamptz' ? instantIn(zone, local) : local;
  if (instant < min || instant > max) throw textOutOfRange(type, text);
  return instant;
}

const TWO_DIGITS = Array.from({ length: 100 }, (_, value) => String(value).padStart(2, '0'));

/** A whole number with leading zeros. */
export const padded = (value: number, digits = 2): string =>
  (digits === 2 && TWO_DIGITS[value]) || String(value).padStart(digits, '0');

/** Writes `YYYY-MM-DD`. */
export function formatDate(days: number): string {
  const months = monthsOf(days);
  const year = Math.floor(months / 12);
  return `${padded(year, 4)}-${padded(months - 12 * year + 1)}-${padded(days - startOfMonth(months) + 1)}`;
}

function formatClock(seconds: number, micros: number): string {
  const fraction = micros === 0 ? '' : `.${padded(micros, 6).replace(/0+$/, '')}`;
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  return `${padded(hours)}:${padded(minutes - 60 * hours)}:${padded(seconds - 60 * minutes)}${fraction}`;
}

const ONE_SECOND = BigInt(SECOND);

/** Writes `HH:MM:SS` and any fraction. The hours may exceed a day. */
export const formatTime = (micros: bigint): string =>
  formatClock(Number(micros / ONE_SECOND), Number(micros % ONE_SECOND));

/** Writes a date and a time, with a space between. */
export function formatTimestamp(instant: bigint): string {
  const time = timeOfInstant(instant);
  const seconds = Math.floor(time / SECOND);
  return `${formatDate(dayOfInstant(instant))} ${formatClock(seconds, time - seconds * SECOND)}`;
}

/** Writes an offset east of UTC, with its minutes and seconds only if it has any. */
export const formatOffset = (micros: number): string =>
  (micros < 0 ? '-' : '+') + formatClock(Math.abs(micros) / SECOND, 0).replace(/(:00)+$/, '');
