import { MAX_PARSED_LENGTH } from '../../../ir/long-text.ts';
import { TEXT_READERS } from '../../../ir/types/forms/conversions.ts';
import { HOUR, MINUTE, SECOND } from '../../../ir/types/time/clock.ts';
import { UNITS } from '../../../ir/types/time/units.ts';
import { tenTo } from '../../kernels/parsing/dates.ts';
import { Wide } from '../../values/wide.ts';
import type { BranchLabel } from '../../wasm/code.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import { byteOf, isDigit, isLetter } from '../characters.ts';
import { implement } from '../definition.ts';
import { calendarSpan, exceedsInterval, withSpan } from '../times/parts.ts';
import { type Exits, reading, type Scanner, scanValue } from './scanner.ts';

/** Reads from `least` to `most` digits. The value is negative if they exceed 63 bits. */
function readDigits(scanner: Scanner, least: number, most: number, unusual: BranchLabel): { value: I64; count: I32 } {
  const { code, byte } = scanner;
  const [value, count] = [code.variable('value', i64(0)), code.variable('count', i32(0))];
  code.while('each_digit', isDigit(byte), () => {
    value.set(select(value.gtU(2n ** 63n / 10n), i64(-1), value.mul(10).add(byte.and(15).to(64))));
    count.set(count.add(1));
    scanner.advance();
  });
  unusual.jumpIf(count.sub(least).gtU(most - least));
  return { value, count };
}

/** The millionths after a point, if there is one. */
function readMillionths(scanner: Scanner, unusual: BranchLabel): I64 {
  const millionths = scanner.code.variable('millionths', i64(0));
  scanner.code.when(scanner.is('.'), () => {
    scanner.advance();
    const { value, count } = readDigits(scanner, 1, 6, unusual);
    millionths.set(value.mul(tenTo(i32(6).sub(count)).to(64)));
  });
  return millionths;
}

/** The microseconds of `:MM`, `:MM:SS`, or that with decimals. */
function readClock(scanner: Scanner, unusual: BranchLabel): I64 {
  const sixtieths = () => {
    scanner.advance();
    const { value } = readDigits(scanner, 2, 2, unusual);
    unusual.jumpIf(value.geU(60));
    return value;
  };
  const micros = scanner.code.variable('micros', sixtieths().mul(MINUTE));
  scanner.code.when(scanner.is(':'), () =>
    micros.set(micros.add(sixtieths().mul(SECOND)).add(readMillionths(scanner, unusual))),
  );
  return micros;
}

/** Five bits for each of up to twelve letters. */
const keyOfWord = (word: string): bigint =>
  [...word].reduce((key, letter) => (key << 5n) | BigInt(byteOf(letter) & 31), 0n);

const FIELDS = ['months', 'days', 'micros'] as const;

/** The position of a unit's field, and its size in that. */
function readUnit(scanner: Scanner, unusual: BranchLabel): { field: I32; size: I64 } {
  const { code, byte } = scanner;
  const [key, field, size] = [
    code.variable('key', i64(0)),
    code.variable('field', i32(0)),
    code.variable('size', i64(0)),
  ];
  code.while('each_letter', isLetter(byte), () => {
    unusual.jumpIf(key.shrU(55).ne(0));
    key.set(key.shl(5).or(byte.and(31).to(64)));
    scanner.advance();
  });
  for (const [spelling, unit] of UNITS)
    code.when(key.eq(keyOfWord(spelling)), () => {
      field.set(i32(FIELDS.indexOf(unit.field)));
      size.set(i64(unit.size));
    });
  unusual.jumpIf(size.not());
  return { field, size };
}

/** A term is `value` times the `size` of a unit in one field, and some microseconds more. */
function readTerm(scanner: Scanner, { unusual }: Exits) {
  const { code } = scanner;
  const { value } = readDigits(scanner, 1, MAX_PARSED_LENGTH, unusual);
  const [field, size] = [code.variable('field', i32(FIELDS.indexOf('micros'))), code.variable('size', i64(HOUR))];
  const more = code.variable('more', i64(0));
  const readQuantity = () => {
    const millionths = readMillionths(scanner, unusual);
    scanner.skipSpaces();
    const unit = readUnit(scanner, unusual);
    unusual.jumpIf(millionths.ne(0).and(unit.size.ltU(SECOND)));
    field.set(unit.field);
    size.set(unit.size);
    more.set(millionths.mul(size.divU(SECOND)));
  };
  code.when(scanner.is(':'), () => more.set(readClock(scanner, unusual)), readQuantity);
  unusual.jumpIf(scanner.isAtEnd.or(scanner.is(' ')).not());
  return { value, field, size, more };
}

/** Takes terms such as `-3 days`, `1.5 hours` and `04:05:06`, with spaces between. */
export const readInterval = implement(TEXT_READERS.interval, (site, [text]) =>
  reading(site, new Wide(i64(0), i64(0)), (exits) => {
    const { code } = site;
    const scanner = scanValue(code, text, exits);
    const [months, days, low, high] = ['months', 'days', 'low', 'high'].map((name) => code.variable(name, i64(0)));
    code.loop('each_term', (again) => {
      const sign = code.let('sign', select(scanner.sign(), i64(-1), i64(1)));
      const { value, field, size, more } = readTerm(scanner, exits);
      exits.outOfRange.jumpIf(value.gtU(select(sign.lt(0), i64(2n ** 63n), i64(2n ** 63n - 1n))));
      const amount = Wide.product(code, code.let('signed', value.mul(sign)), size).add(code, Wide.from(more.mul(sign)));
      const addToClock = () => {
        const sum = new Wide(low, high).add(code, amount);
        low.set(sum.low);
        high.set(sum.high);
      };
      code.when(field.eq(FIELDS.indexOf('micros')), addToClock, () => {
        exits.outOfRange.jumpIf(value.gtU(2 ** 32));
        for (const [at, sum] of [months, days].entries()) sum.set(sum.add(select(field.eq(at), amount.low, i64(0))));
      });
      scanner.skipSpaces();
      again.jumpIf(scanner.isAtEnd.not());
    });
    const span = calendarSpan(site, months, days).add(code, new Wide(low, high));
    exits.outOfRange.jumpIf(exceedsInterval(span, months, days));
    site.return(withSpan(site, span, months, days));
  }),
);
