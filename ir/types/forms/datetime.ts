import type { Range } from '../../range.ts';
import { invalidText, textOutOfRange } from '../invalid.ts';
import { DATE, type SqlType, TIME } from '../sql-type.ts';
import { dateOf, MONTH_NAMES } from '../time/calendar.ts';
import { DAY, HOUR, instantOf, MINUTE, nearestMicro, SECOND } from '../time/clock.ts';
import { instantIn, isZoneName, parseOffset, type Zone, zoneNamed } from '../time/zones.ts';

// The unusual spellings of dates and times. The prebuilt code reads only `YYYY-MM-DD HH:MM:SS`, and declines these.

/** Only spellings with one reading: `03/04/2020` is refused, as the writer may have meant either order. */
const DATE_SPELLINGS = [
  /^(?<year>\d{4,})[-/.](?<month>\d\d?|[a-z]{3,9})[-/.](?<day>\d\d?)(?:T|\s+|$|(?=\+))/i,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?:T|\s+|$)/i,
  /^(?<month>[a-z]{3,9})[ -](?<day>\d\d?)(?:, ?|[ -])(?<year>\d{4})(?:,?\s+|$)/i,
  /^(?<day>\d\d?)[ -](?<month>[a-z]{3,9})[ -](?<year>\d{4})(?:,?\s+|$)/i,
];

const CLOCK = /^(\d\d?):(\d\d?)(?::(\d\d?)(\.\d*)?)?\s*(?:([ap])m\b\s*)?/i;

/** The numbers of the months, by their English names and the first three letters of those. */
const MONTHS = new Map(
  MONTH_NAMES.flatMap((name, at) => [name, name.slice(0, 3)].map((form) => [form.toLowerCase(), at + 1])),
);

/** The date at the start of a text, and what follows it. */
function readDate(type: SqlType, text: string): { days?: number; rest: string } {
  const trimmed = text.trim();
  for (const spelling of DATE_SPELLINGS) {
    const match = spelling.exec(trimmed);
    if (!match?.groups) continue;
    const { year, month, day } = match.groups;
    if (Number(year) > 9999) throw textOutOfRange(type, text);
    const days = dateOf(Number(year), MONTHS.get(month.toLowerCase()) ?? Number(month), Number(day));
    if (days === undefined) throw invalidText(type, text);
    return { days, rest: trimmed.slice(match[0].length) };
  }
  return trimmed.toLowerCase() === 'epoch' ? { days: 0, rest: '' } : { rest: trimmed };
}

/** The same for a time of day, which may have a leap second or be the hour 24. */
function readClock(type: SqlType, text: string, start: string): { time?: number; rest: string } {
  const match = CLOCK.exec(start);
  if (!match) return { rest: start };
  const [whole, hours, minutes, seconds = '0', fraction = '', half] = match;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  const time = hour * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND + nearestMicro(Number(`0${fraction}`));
  if (Number(minutes) > 59 || Number(seconds) > 60 || (half && Number(hours) > 12) || time > DAY)
    throw invalidText(type, text);
  return { time, rest: start.slice(whole.length) };
}

interface Moment {
  readonly days?: number;
  readonly time?: number;
  readonly zone?: Zone;
}

/** Reads a date, a time and a zone, in that order; each may be absent. */
function readMoment(type: SqlType, text: string): Moment {
  const { days, rest: afterDate } = readDate(type, text);
  const { time, rest } = readClock(type, text, afterDate);
  if (rest === '') return { days, time };
  const offset = parseOffset(rest);
  if (offset !== undefined) return { days, time, zone: () => offset };
  if (!isZoneName(rest)) throw invalidText(type, text);
  return { days, time, zone: zoneNamed(rest) };
}

/** Drops any time that follows the date. */
export function readUnusualDate(text: string): number {
  const { days } = readMoment(DATE, text);
  if (days === undefined) throw invalidText(DATE, text);
  return days;
}

/** Drops any date before the time. */
export function readUnusualTime(text: string): bigint {
  const { time } = readMoment(TIME, text);
  if (time === undefined) throw invalidText(TIME, text);
  return BigInt(time);
}

/** As in PostgreSQL, only TIMESTAMPTZ takes notice of a zone, which is `implied` if the text has none. */
export function readUnusualTimestamp(type: SqlType, { min, max }: Range, text: string, implied?: Zone): bigint {
  const { days, time = 0, zone = implied } = readMoment(type, text);
  if (days === undefined) throw invalidText(type, text);
  const local = instantOf(days, time);
  const instant = zone && type.kind === 'timestamptz' ? instantIn(zone, local) : local;
  if (instant < min || instant > max) throw textOutOfRange(type, text);
  return instant;
}
