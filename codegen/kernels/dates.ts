import { DAY, SECOND } from '../../ir/types/time/clock.ts';
import { TEXT } from '../../storage/kernels/text.ts';
import type { Code } from '../wasm/code.ts';
import { F64 } from '../wasm/float.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { select } from '../wasm/value.ts';
import { fewDigitsAt, powerOfTen } from './digits.ts';
import { eachSpan, type FieldSpan } from './spans.ts';
import { byteAt } from './staged-text.ts';

const DATE_LENGTH = 'YYYY-MM-DD'.length;
const CLOCK_END = 'YYYY-MM-DD HH:MM:SS'.length;
const FRACTION_DIGITS = 6;

/** From 0000-03-01 to 1970-01-01. */
const DAYS_BEFORE_EPOCH = 719_468;

/** For each month, two bits that say by how many days it exceeds 28 in a common year. */
const LONGER_MONTHS = [3, 0, 3, 2, 3, 2, 3, 3, 2, 3, 2, 3].reduce((bits, days, i) => bits | (days << (2 * i + 2)), 0);

/** Reads the parts of a field by their offsets, and declines it if one is not as expected. */
function partsOf(code: Code, { start, decline }: FieldSpan) {
  const isAt = (offset: number, character: string): I32 => byteAt(start, offset).eq(character.charCodeAt(0));
  return {
    expect(offset: number, ...characters: string[]): void {
      const isAny = characters.map((character) => isAt(offset, character)).reduce((any, is) => any.or(is));
      decline.jumpIf(isAny.not());
    },
    number(offset: number, digits: number, min: number, max: number): I32 {
      const number = code.let('part', fewDigitsAt(code, start.add(offset), i32(digits), decline).to(32));
      decline.jumpIf(number.sub(min).gtU(max - min));
      return number;
    },
  };
}

/** Years are counted from March, so that a leap day is the last, and every five months have 153 days. */
function readDays(code: Code, span: FieldSpan): I32 {
  const { expect, number } = partsOf(code, span);
  expect(4, '-');
  expect(7, '-');
  const [year, month, day] = [number(0, 4, 1, 9999), number(5, 2, 1, 12), number(8, 2, 1, 31)];
  code.when(day.gt(i32(LONGER_MONTHS).shrU(month.shl(1)).and(3).add(28)), () => {
    const isLeapYear = year.and(select(year.remU(100), i32(3), i32(15))).not();
    span.decline.jumpIf(isLeapYear.and(day.eq(29)).not());
  });
  const isEarly = code.let('isEarly', month.lt(3));
  const years = code.let('years', year.sub(isEarly));
  const centuries = code.let('centuries', years.divU(100));
  const leapDays = years.shrU(2).sub(centuries).add(centuries.shrU(2));
  const sinceMarch = month.add(isEarly.mul(12)).sub(3).mul(153).add(2).divU(5);
  const days = years.mul(365).add(leapDays).add(sinceMarch).add(day);
  return code.let('days', days.sub(DAYS_BEFORE_EPOCH + 1));
}

/** The microseconds of ` HH:MM:SS` and up to six decimals. */
function readClock(code: Code, span: FieldSpan, length: I32): F64 {
  const { expect, number } = partsOf(code, span);
  const decimals = code.let('decimals', length.sub(CLOCK_END + 1));
  span.decline.jumpIf(decimals.lt(-1).or(decimals.not()).or(decimals.gt(FRACTION_DIGITS)));
  expect(10, ' ', 'T');
  expect(13, ':');
  expect(16, ':');
  const [hours, minutes, seconds] = [number(11, 2, 0, 23), number(14, 2, 0, 59), number(17, 2, 0, 59)];
  const micros = code.variable('micros', F64.from(hours.mul(60).add(minutes).mul(60).add(seconds)).mul(SECOND));
  code.when(decimals.gt(0), () => {
    expect(CLOCK_END, '.');
    const fraction = F64.from(fewDigitsAt(code, span.start.add(CLOCK_END + 1), decimals, span.decline));
    micros.set(micros.add(fraction.mul(powerOfTen(i32(FRACTION_DIGITS).sub(decimals)))));
  });
  return micros;
}

/** Reads dates as `2024-02-29`, and timestamps as that or `2024-02-29 12:30:00.25`. */
export const parseDates = routine(
  'parse_dates',
  ['first', 'count', 'hasTime', 'hasZone'],
  (code, [first, count, hasTime, hasZone]) =>
    eachSpan(code, first, count, (span) => {
      const { row, start, end, decline } = span;
      const length = code.let('length', end.sub(start));
      decline.jumpIf(select(hasTime, length.lt(DATE_LENGTH), length.ne(DATE_LENGTH)));
      const days = readDays(code, span);
      const value = code.variable('value', F64.from(days));
      code.when(hasTime, () => {
        decline.jumpIf(days.abs().ge(Math.floor(Number.MAX_SAFE_INTEGER / DAY)));
        value.set(value.mul(DAY));
        const zone = hasZone.and(byteAt(end.sub(1)).eq('Z'.charCodeAt(0)));
        code.when(length.gt(DATE_LENGTH), () => value.set(value.add(readClock(code, span, length.sub(zone)))));
      });
      code.store(memory.f64(row.shl(3), TEXT.values), value);
    }),
);
