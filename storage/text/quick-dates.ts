import { dateOf } from '../../ir/functions/time/calendar.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../ir/functions/time/clock.ts';
import type { SqlType } from '../../ir/types.ts';
import type { NumberBuilder } from '../segments/number-builder.ts';
import { digitsAt, fewDigitsAt } from './digits.ts';
import type { FieldBytes, QuickParser } from './quick-parser.ts';

const [HYPHEN, COLON, POINT, SPACE, LETTER_T, LETTER_Z] = new TextEncoder().encode('-:. TZ');

const DATE_LENGTH = 'YYYY-MM-DD'.length;
const CLOCK_LENGTH = ' HH:MM:SS'.length;
const FRACTION_DIGITS = 6;

/** The microseconds of ` HH:MM:SS` and up to six decimals, or NaN. */
function clockAt({ bytes, view }: FieldBytes, at: number, end: number): number {
  const decimals = end - at - CLOCK_LENGTH - 1;
  if (decimals < -1 || decimals > FRACTION_DIGITS || (decimals >= 0 && bytes[at + CLOCK_LENGTH] !== POINT)) return NaN;
  if ((bytes[at] !== SPACE && bytes[at] !== LETTER_T) || bytes[at + 3] !== COLON || bytes[at + 6] !== COLON) return NaN;
  const hours = fewDigitsAt(view, at + 1, 2);
  const minutes = fewDigitsAt(view, at + 4, 2);
  const seconds = fewDigitsAt(view, at + 7, 2);
  const fraction = decimals > 0 ? digitsAt(view, end - decimals, end) : 0;
  if ((hours | minutes | seconds | fraction) < 0 || hours > 23 || minutes > 59 || seconds > 59) return NaN;
  return hours * HOUR + minutes * MINUTE + seconds * SECOND + fraction * 10 ** (FRACTION_DIGITS - decimals);
}

/** Reads dates as `2024-02-29`, and timestamps as that or `2024-02-29 12:30:00.25`. */
export class QuickDates implements QuickParser {
  private readonly builder: NumberBuilder;
  private readonly hasTime: boolean;
  private readonly hasZone: boolean;
  /** The days of the dates last seen, as pairs of a key and a value, because calendar arithmetic is slow. */
  private readonly recent = new Int32Array(2 * 4096).fill(-1);

  constructor(builder: NumberBuilder, { kind }: SqlType) {
    this.builder = builder;
    this.hasTime = kind !== 'date';
    this.hasZone = kind === 'timestamptz';
  }

  add(source: FieldBytes, start: number, end: number): boolean {
    const middle = start + DATE_LENGTH;
    if (end < middle || (end > middle && !this.hasTime)) return false;
    const days = this.daysAt(source, start);
    if (days === undefined) return false;
    const midnight = this.hasTime ? days * DAY : days;
    const clockEnd = this.hasZone && source.bytes[end - 1] === LETTER_Z ? end - 1 : end;
    const value = end > middle ? midnight + clockAt(source, middle, clockEnd) : midnight;
    if (!Number.isSafeInteger(midnight) || !Number.isSafeInteger(value)) return false;
    this.builder.addNumber(value);
    return true;
  }

  private daysAt({ bytes, view }: FieldBytes, at: number): number | undefined {
    const year = fewDigitsAt(view, at, 4);
    const month = fewDigitsAt(view, at + 5, 2);
    const day = fewDigitsAt(view, at + 8, 2);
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
