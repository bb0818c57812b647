import { TEXT_READERS, TEXT_WRITERS } from '../../../ir/functions/typing/text-casts.ts';
import { HOUR, MINUTE, SECOND } from '../../../ir/types/time/clock.ts';
import { UNITS } from '../../../ir/types/time/units.ts';
import { tenTo } from '../../kernels/dates.ts';
import { writeTime } from '../../kernels/writing/datetimes.ts';
import { writeInteger, writeUnsigned } from '../../kernels/writing/digits.ts';
import type { Output } from '../../kernels/writing/output.ts';
import { Wide } from '../../values/wide.ts';
import type { BranchLabel } from '../../wasm/code.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import { byteOf, isDigit, isLetter } from '../characters.ts';
import { implement } from '../definition.ts';
import { packed, unpacked } from '../times/parts.ts';
import { reading, Scanner } from './scanner.ts';
import { spelled } from './to-text.ts';

/** Writes an unsigned time whose hours may have more than two digits. */
export function writeHours(out: Output, micros: I64): void {
  const hundreds = out.code.let('hundreds', micros.divU(100 * HOUR));
  out.code.when(hundreds.ne(0), () => writeUnsigned(out, hundreds, 1));
  writeTime(out, out.code.let('rest', micros.remU(100 * HOUR)));
}

const MAX_BYTES = 96;

/** Writes `1 year 2 mons -3 days +04:05:06`: a field after a negative one shows its sign. */
const writeInterval = implement(TEXT_WRITERS.interval, (site, [interval]) => {
  const { code } = site;
  const { months, days, micros } = unpacked(site, interval);
  const write = (out: Output) => {
    const wasNegative = code.variable('wasNegative', i32(0));
    for (const [unit, field] of Object.entries({ year: months.div(12), mon: months.rem(12), day: days })) {
      const count = code.let(unit, field);
      code.when(count.ne(0), () => {
        out.byte('+', wasNegative.and(count.gt(0)));
        writeInteger(out, count);
        out.text(` ${unit}s`, count.ne(1).add(unit.length + 1));
        out.byte(' ');
        wasNegative.set(count.lt(0));
      });
    }
    const writeClock = () => {
      out.byte('-', micros.lt(0));
      out.byte('+', wasNegative.and(micros.gt(0)));
      writeHours(out, code.let('magnitude', micros.abs()));
    };
    code.when(micros.ne(0).or(months.or(days).not()), writeClock, () => out.skip(-1));
  };
  return spelled(site, write, MAX_BYTES);
});

/** Reads from `least` to `most` digits. */
function readDigits(scanner: Scanner, least: number, most: number, unusual: BranchLabel): { value: I64; count: I32 } {
  const { code, byte } = scanner;
  const [value, count] = [code.variable('value', i64(0)), code.variable('count', i32(0))];
  code.while('each_digit', isDigit(byte), () => {
    value.set(value.mul(10).add(byte.sub(byteOf('0')).to(64)));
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

/** Takes terms such as `-3 days`, `1.5 hours` and `04:05:06`, with spaces between. */
const readInterval = implement(TEXT_READERS.interval, (site, [text]) =>
  reading(site, new Wide(i64(0), i64(0)), ({ unusual }) => {
    const { code } = site;
    const scanner = new Scanner(code, text);
    const sums = FIELDS.map((field) => code.variable(field, i64(0)));
    const [months, days, micros] = sums;
    code.loop('each_term', (again) => {
      const sign = code.let('sign', select(scanner.sign(), i64(-1), i64(1)));
      const { value } = readDigits(scanner, 1, 9, unusual);
      code.when(
        scanner.is(':'),
        () => micros.set(micros.add(value.mul(HOUR).add(readClock(scanner, unusual)).mul(sign))),
        () => {
          const millionths = readMillionths(scanner, unusual);
          scanner.skipSpaces();
          const { field, size } = readUnit(scanner, unusual);
          unusual.jumpIf(millionths.ne(0).and(size.ltU(SECOND)));
          const amount = code.let(
            'amount',
            value
              .mul(size)
              .add(millionths.mul(size.divU(SECOND)))
              .mul(sign),
          );
          for (const [at, sum] of sums.entries()) sum.set(sum.add(select(field.eq(at), amount, i64(0))));
        },
      );
      unusual.jumpIf(
        micros
          .abs()
          .gt(2n ** 62n)
          .or(
            months
              .abs()
              .or(days.abs())
              .gt(2 ** 40),
          ),
      );
      unusual.jumpIf(scanner.isAtEnd.or(scanner.is(' ')).not());
      scanner.skipSpaces();
      again.jumpIf(scanner.isAtEnd.not());
    });
    site.return(packed(site, { months, days, micros }));
  }),
);

export const INTERVAL_CASTS = [writeInterval, readInterval];
