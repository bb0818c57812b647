import { callOnce } from '../../prebuilt/call-once.ts';
import type { Range } from '../../range.ts';
import { invalidText, textOutOfRange } from '../invalid.ts';
import { DATE, type SqlType, TIME } from '../sql-type.ts';
import { MONTH_NAMES } from '../time/calendar.ts';
import { DAY, dayOfInstant, HOUR, instantOf, nearestMicro, SECOND, timeOfInstant } from '../time/clock.ts';
import { instantIn, isZoneName, parseOffset, type Zone, zoneNamed } from '../time/zones.ts';
import { CAST, TEXT_READERS } from './conversions.ts';

// The unusual spellings of dates and times. Each is rewritten as `YYYY-MM-DD HH:MM:SS`, for the code that reads those.

/** Only spellings with one reading: `03/04/2020` is refused, as the writer may have meant either order. */
const DATE_SPELLINGS = [
  /^(?<year>\d{4,})[-/.](?<month>\d\d?|[a-z]{3,9})[-/.](?<day>\d\d?)(?:T|\s+|$|(?=\+))/i,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?:T|\s+|$)/i,
  /^(?<month>[a-z]{3,9})[ -](?<day>\d\d?)(?:, ?|[ -])(?<year>\d{4})(?:,?\s+|$)/i,
  /^(?<day>\d\d?)[ -](?<month>[a-z]{3,9})[ -](?<year>\d{4})(?:,?\s+|$)/i,
];

const CLOCK = /^(\d\d?):(\d\d?)(?::(\d\d?)(\.\d*)?)?\s*(?:([ap])m\b\s*)?/i;

const [EPOCH, MIDNIGHT] = ['1970-01-01', '00:00'];

const padded = (value: number | string, digits = 2): string => String(Number(value)).padStart(digits, '0');

/** The number of a month from its English name or the first three letters of that; 0 if it is neither. */
function monthNamed(word: string): number {
  const wanted = word.toLowerCase();
  return MONTH_NAMES.findIndex((name) => [name, name.slice(0, 3)].some((form) => form.toLowerCase() === wanted)) + 1;
}

/** The date at the start of a text, and what follows it. */
function respellDate(type: SqlType, text: string): { date?: string; rest: string } {
  const trimmed = text.trim();
  if (trimmed.toLowerCase() === 'epoch') return { date: EPOCH, rest: '' };
  for (const spelling of DATE_SPELLINGS) {
    const match = spelling.exec(trimmed);
    if (!match?.groups) continue;
    const { year, month, day } = match.groups;
    if (Number(year) > 9999) throw textOutOfRange(type, text);
    const date = `${padded(year, 4)}-${padded(Number(month) || monthNamed(month))}-${padded(day)}`;
    return { date, rest: trimmed.slice(match[0].length) };
  }
  return { rest: trimmed };
}

/** The same for a clock. The microseconds of a fraction, a leap second and the hour 24 come on top, as `excess`. */
function respellClock(text: string): { clock?: string; excess: number; rest: string } {
  const match = CLOCK.exec(text);
  if (!match || (match[5] && Number(match[1]) > 12)) return { excess: 0, rest: text };
  const [whole, hours, minutes, seconds = '0', fraction = '', half] = match;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  const [extraHour, leapSecond] = [Number(hour === 24), Number(seconds === '60')];
  return {
    clock: `${padded(hour - extraHour)}:${padded(minutes)}:${padded(Number(seconds) - leapSecond)}`,
    excess: extraHour * HOUR + leapSecond * SECOND + nearestMicro(Number(`0${fraction}`)),
    rest: text.slice(whole.length),
  };
}

interface Moment {
  readonly days?: number;
  readonly time?: number;
  readonly zone?: Zone;
}

const REFUSING = { constants: new Uint8Array(CAST.powers) };

/** Reads a date, a time and a zone, in that order; each may be absent. */
function readMoment(type: SqlType, text: string): Moment {
  const { date, rest: afterDate } = respellDate(type, text);
  const { clock, excess, rest } = respellClock(afterDate);
  const local = callOnce(TEXT_READERS.timestamp.prebuilt, REFUSING, [`${date ?? EPOCH} ${clock ?? MIDNIGHT}`]);
  if (typeof local !== 'bigint' || timeOfInstant(local) + excess > DAY) throw invalidText(type, text);
  const moment = {
    days: date ? dayOfInstant(local) : undefined,
    time: clock ? timeOfInstant(local) + excess : undefined,
  };
  if (rest === '') return moment;
  const offset = parseOffset(rest);
  if (offset !== undefined) return { ...moment, zone: () => offset };
  if (!isZoneName(rest)) throw invalidText(type, text);
  return { ...moment, zone: zoneNamed(rest) };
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
