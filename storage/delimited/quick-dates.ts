import { dateOf } from '../../ir/functions/time/calendar.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../ir/functions/time/clock.ts';
import type { NumberBuilder } from '../segments/number-builder.ts';
import type { QuickParser } from './quick-parser.ts';

const [ZERO, HYPHEN, COLON, POINT, SPACE, LETTER_T] = new TextEncoder().encode('0-:. T');

const DATE_LENGTH = 'YYYY-MM-DD'.length;
const CLOCK_LENGTH = ' HH:MM:SS'.length;
const FRACTION_DIGITS = 6;

/** The number that `count` digits spell, or -1. */
function digitsAt(bytes: Uint8Array, start: number, count: number): number {
  let value = 0;
  for (let at = start; at < start + count; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) return -1;
    value = 10 * value + digit;
  }
  return value;
}

/** The microseconds of ` HH:MM:SS` and up to six decimals, or NaN. */
function clockAt(bytes: Uint8Array, at: number, end: number): number {
  const decimals = end - at - CLOCK_LENGTH - 1;
  if (decimals < -1 || decimals > FRACTION_DIGITS || (decimals >= 0 && bytes[at + CLOCK_LENGTH] !== POINT)) return NaN;
  if ((bytes[at] !== SPACE && bytes[at] !== LETTER_T) || bytes[at + 3] !== COLON || bytes[at + 6] !== COLON) return NaN;
  const hours = digitsAt(bytes, at + 1, 2);
  const minutes = digitsAt(bytes, at + 4, 2);
  const seconds = digitsAt(bytes, at + 7, 2);
  const fraction = digitsAt(bytes, end - decimals, decimals);
  if ((hours | minutes | seconds | fraction) < 0 || hours > 23 || minutes > 59 || seconds > 59) return NaN;
  return hours * HOUR + minutes * MINUTE + seconds * SECOND + fraction * 10 ** (FRACTION_DIGITS - decimals);
}

/** Reads dates as `2024-02-29`, and timestamps as that or `2024-02-29 12:30:00.25`. */
export class QuickDates implements QuickParser {
  private readonly builder: NumberBuilder;
  private readonly hasTime: boolean;
  /** The days of the dates last seen, as pairs of a key and a value, because calendar arithmetic is slow. */
  private readonly recent = new Int32Array(2 * 4096).fill(-1);

  constructor(builder: NumberBuilder, hasTime: boolean) {
    this.builder = builder;
    this.hasTime = hasTime;
  }

  add(bytes: Uint8Array, start: number, end: number): boolean {
    const middle = start + DATE_LENGTH;
    if (end < middle || (end > middle && !this.hasTime)) return false;
    const days = this.daysAt(bytes, start);
    if (days === undefined) return false;
    const midnight = this.hasTime ? days * DAY : days;
    const value = end > middle ? midnight + clockAt(bytes, middle, end) : midnight;
    if (!Number.isSafeInteger(midnight) || !Number.isSafeInteger(value)) return false;
    this.builder.addNumber(value);
    return true;
  }

  private daysAt(bytes: Uint8Array, at: number): number | undefined {
    const year = digitsAt(bytes, at, 4);
    const month = digitsAt(bytes, at + 5, 2);
    const day = digitsAt(bytes, at + 8, 2);
    if ((year | month | day) < 0 || month > 12 || day > 31) return undefined;
    if (bytes[at + 4] !== HYPHEN || bytes[at + 7] !== HYPHEN) return undefined;
    const { recent } = this;
    const key = (13 * year + month) * 32 + day;
    const slot = (2 * key) & (recent.length - 1);
    if (recent[slot] !== key) {
      const days = dateOf(year, month, day);
      if (days === undefined) return undefined;
      recent[slot] = key;
      recent[slot + 1] = days;
    }
    return recent[slot + 1];
  }
}
