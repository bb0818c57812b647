import { DAY, MINUTE, SECOND } from '../../../ir/types/time/clock.ts';
import { TEXT } from '../../../storage/kernels/text.ts';
import type { BranchLabel, Code } from '../../wasm/code.ts';
import { type I32, type I64, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { fewDigitsAt } from './digits.ts';
import { eachSpan, type FieldSpan, storeInteger } from './spans.ts';

const DATE_LENGTH = 'YYYY-MM-DD'.length;
const [MINUTES_END, SECONDS_END] = ['HH:MM'.length, 'HH:MM:SS'.length];
const [MICRO_DIGITS, NANO_DIGITS] = [6, 9];

/** From 0000-03-01 to 1970-01-01. */
const DAYS_BEFORE_EPOCH = 719_468;

/** For each month, two bits that say by how many days it exceeds 28 in a common year. */
const LONGER_MONTHS = [3, 0, 3, 2, 3, 2, 3, 3, 2, 3, 2, 3].reduce((bits, days, i) => bits | (days << (2 * i + 2)), 0);

/** Some text that should spell a date or a time. Its positions count from `origin`. */
export interface Spelling extends Omit<FieldSpan, 'row'> {
  readonly origin: number;
}

/** Ten to a power below 8. */
export const tenTo = (exponent: I32): I32 =>
  [10, 100, 10_000].map((power, bit) => select(exponent.and(1 << bit), i32(power), i32(1))).reduce((a, b) => a.mul(b));

const isAt = ({ origin }: Spelling, place: I32, character: string): I32 =>
  memory.u8(place, origin).value.eq(character.charCodeAt(0));

/** Reads the parts of a field by their offsets, and declines it if one is not as expected. */
function partsOf(code: Code, span: Spelling) {
  const { start, decline, origin } = span;
  return {
    expect(offset: number, ...characters: string[]): void {
      const isAny = characters
        .map((character) => isAt(span, start.add(offset), character))
        .reduce((any, is) => any.or(is));
      decline.jumpIf(isAny.not());
    },
    number(offset: number, digits: number, min: number, max: number): I32 {
      const number = code.let('part', fewDigitsAt(code, start.add(offset), i32(digits), decline, origin).to(32));
      decline.jumpIf(number.sub(min).gtU(max - min));
      return number;
    },
  };
}

/**
 * The number of a day whose parts are each in range. Years are counted from March, so that a leap day is the last, and
 * every five months have 153 days.
 */
export function dayNumber(code: Code, year: I32, month: I32, day: I32, decline: BranchLabel): I32 {
  code.when(day.gt(i32(LONGER_MONTHS).shrU(month.shl(1)).and(3).add(28)), () => {
    const isLeapYear = year.and(select(year.remU(100), i32(3), i32(15))).not();
    decline.jumpIf(isLeapYear.and(day.eq(29)).not());
  });
  const isEarly = code.let('isEarly', month.lt(3));
  const years = code.let('years', year.sub(isEarly));
  const centuries = code.let('centuries', years.divU(100));
  const leapDays = years.shrU(2).sub(centuries).add(centuries.shrU(2));
  const sinceMarch = month.add(isEarly.mul(12)).sub(3).mul(153).add(2).divU(5);
  const days = years.mul(365).add(leapDays).add(sinceMarch).add(day);
  return code.let('days', days.sub(DAYS_BEFORE_EPOCH + 1));
}

function readDays(code: Code, span: Spelling): I32 {
  const { expect, number } = partsOf(code, span);
  expect(4, '-');
  expect(7, '-');
  return dayNumber(code, number(0, 4, 1, 9999), number(5, 2, 1, 12), number(8, 2, 1, 31), span.decline);
}

/** The microseconds that some decimals of a second round to. A tie is left to the cast. */
function readFraction(code: Code, { decline, origin }: Spelling, start: I32, digits: I32): I64 {
  const head = code.let('head', digits.min(MICRO_DIGITS));
  const scaled = (number: I64, zeros: I32) => number.mul(tenTo(zeros).to(64));
  const micros = code.variable(
    'micros',
    scaled(fewDigitsAt(code, start, head, decline, origin), i32(MICRO_DIGITS).sub(head)),
  );
  code.when(digits.gt(head), () => {
    const rest = fewDigitsAt(code, start.add(MICRO_DIGITS), digits.sub(head), decline, origin);
    const nanos = code.let('nanos', scaled(rest, i32(NANO_DIGITS).sub(digits)));
    micros.set(micros.add(nanos.gt(500).to(64)));
    decline.jumpIf(nanos.eq(500).or(micros.eq(SECOND)));
  });
  return micros;
}

/** The microseconds of `HH:MM`, `HH:MM:SS`, or that with up to `maxDecimals` decimals. */
function readClock(code: Code, span: Spelling, maxDecimals: number): I64 {
  const { expect, number } = partsOf(code, span);
  const length = code.let('length', span.end.sub(span.start));
  expect(2, ':');
  const micros = code.variable(
    'micros',
    number(0, 2, 0, 23)
      .mul(60)
      .add(number(3, 2, 0, 59))
      .to(64)
      .mul(MINUTE),
  );
  code.when(length.ne(MINUTES_END), () => {
    expect(MINUTES_END, ':');
    micros.set(
      micros.add(
        number(MINUTES_END + 1, 2, 0, 59)
          .to(64)
          .mul(SECOND),
      ),
    );
    code.when(length.ne(SECONDS_END), () => {
      const decimals = code.let('decimals', length.sub(SECONDS_END + 1));
      span.decline.jumpIf(decimals.sub(1).geU(maxDecimals));
      expect(SECONDS_END, '.');
      micros.set(micros.add(readFraction(code, span, span.start.add(SECONDS_END + 1), decimals)));
    });
  });
  return micros;
}

/** Reads `Z`, `+05`, `+0530` or `+05:30` from the end of a clock, and tells where the rest ends. */
function readZone(code: Code, span: Spelling, hasZone: I32): { minutes: I32; end: I32 } {
  const [minutes, end] = [code.variable('minutes', i32(0)), code.variable('clockEnd', span.end)];
  code.block('zone', (found) => {
    found.jumpIf(hasZone.not());
    end.set(end.sub(isAt(span, end.sub(1), 'Z')));
    for (const { length } of ['+05', '+0530', '+05:30']) {
      const start = code.let('zone', span.end.sub(length));
      const isWest = code.let('isWest', isAt(span, start, '-'));
      code.when(isWest.or(isAt(span, start, '+')), () => {
        const { expect, number } = partsOf(code, { ...span, start });
        if (length === '+05:30'.length) expect(3, ':');
        const rest = length === '+05'.length ? i32(0) : number(length - 2, 2, 0, 59);
        minutes.set(
          number(1, 2, 0, 15)
            .mul(60)
            .add(rest)
            .mul(i32(1).sub(isWest.shl(1))),
        );
        end.set(start);
        found.jump();
      });
    }
  });
  return { minutes, end };
}

/** An offset could take a day at either end of the calendar out of range. */
const [FIRST_DAY, LAST_DAY] = ['0001-01-01', '9999-12-31'].map((date) => Date.parse(date) / (DAY / 1000));

/** Reads a date as `2024-02-29`, and a timestamp as that or `2024-02-29 12:30:00.25+01`. */
export function readMoment(code: Code, span: Spelling, hasTime: I32, hasZone: I32, ignoresZone = false): I64 {
  const { start, end, decline } = span;
  const length = code.let('length', end.sub(start));
  decline.jumpIf(select(hasTime, length.lt(DATE_LENGTH), length.ne(DATE_LENGTH)));
  const days = readDays(code, span);
  const value = code.variable('value', days.to(64));
  code.when(hasTime, () => value.set(value.mul(DAY)));
  code.when(length.gt(DATE_LENGTH), () => {
    partsOf(code, span).expect(DATE_LENGTH, ' ', 'T');
    const zone = readZone(code, span, hasZone);
    decline.jumpIf(zone.minutes.ne(0).and(days.eq(FIRST_DAY).or(days.eq(LAST_DAY))));
    const clock = readClock(code, { ...span, start: start.add(DATE_LENGTH + 1), end: zone.end }, NANO_DIGITS);
    value.set(value.add(clock).sub(ignoresZone ? 0 : zone.minutes.to(64).mul(MINUTE)));
  });
  return value;
}

export const readTime = (code: Code, span: Spelling): I64 => readClock(code, span, MICRO_DIGITS);

const staged = (span: FieldSpan): Spelling => ({ ...span, origin: TEXT.text });

export const parseDates = routine(
  'parse_dates',
  ['first', 'count', 'hasTime', 'hasZone'],
  (code, [first, count, hasTime, hasZone]) =>
    eachSpan(code, first, count, (span) =>
      storeInteger(code, span.row, readMoment(code, staged(span), hasTime, hasZone)),
    ),
);

export const parseTimes = routine('parse_times', ['first', 'count'], (code, [first, count]) =>
  eachSpan(code, first, count, (span) => storeInteger(code, span.row, readTime(code, staged(span)))),
);
