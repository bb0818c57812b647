import { CAST, SIGNIFICANDS, TEXT_READERS } from '../../../ir/types/forms/conversions.ts';
import { EXACT_POWERS, MAX_EXPONENT } from '../../../ir/types/forms/powers-of-ten.ts';
import { nearestDouble } from '../../kernels/parsing/numbers.ts';
import { appendDigit, Wide } from '../../values/wide.ts';
import { F64, f64 } from '../../wasm/float.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { byteOf, isDigit, isLetter } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';
import { type Exits, reading, type Scanner, scanValue } from './scanner.ts';

/** A number below this takes another digit within 64 bits. */
const ROOM_FOR_DIGIT = 10n ** 18n;

/** No text has so many digits that they could make up for a greater exponent. */
const MAX_POWER = 10_000_000;

/** About `digits` × 10^`exponent`. The digits are unsigned, and are the first 19 that count. */
interface Numeral {
  readonly digits: I64;
  readonly exponent: I32;
  /** How many further digits there are. They start at `rest`, and may have the point among them. */
  readonly surplus: I32;
  readonly rest: I32;
}

/** Reads `123`, and unless it is for an integer `1.5` and `1e-7`. */
function readNumeral(scanner: Scanner, { unusual, invalid }: Exits, kind: 'integer' | 'decimal' | 'float'): Numeral {
  const { code, byte } = scanner;
  const digits = code.variable('digits', i64(0));
  const [exponent, count, surplus, rest] = ['exponent', 'count', 'surplus', 'rest'].map((name) =>
    code.variable(name, i32(0)),
  );
  const noteSurplus = () => {
    rest.set(select(surplus, rest, scanner.at));
    surplus.set(surplus.add(1));
  };
  const readDigits = () =>
    code.while('each_digit', isDigit(byte), () => {
      code.when(digits.ltU(ROOM_FOR_DIGIT), () => digits.set(digits.mul(10).add(byte.and(15).to(64))), noteSurplus);
      count.set(count.add(1));
      scanner.advance();
    });
  readDigits();
  if (kind !== 'integer') {
    code.when(scanner.is('.'), () => {
      scanner.advance();
      const whole = code.let('whole', count);
      readDigits();
      exponent.set(whole.sub(count));
    });
    code.when(byte.or(0x20).eq(byteOf('e')).and(count.ne(0)), () => {
      scanner.advance();
      const [isTiny, power] = [scanner.sign(), code.variable('power', i32(0))];
      invalid.jumpIf(isDigit(byte).not());
      code.while('each_digit', isDigit(byte), () => {
        power.set(power.min(MAX_POWER).mul(10).add(byte.and(15)));
        scanner.advance();
      });
      exponent.set(exponent.add(select(isTiny, i32(0).sub(power), power)));
    });
  }
  code.when(scanner.isAtEnd.not(), () => {
    // A separator of digits, or the letter of a base.
    if (kind !== 'float') unusual.jumpIf(scanner.is('_'));
    if (kind === 'integer') unusual.jumpIf(count.eq(1).and(digits.not()));
    invalid.jump();
  });
  invalid.jumpIf(count.not());
  return { digits, exponent: code.let('exponent', exponent.add(surplus)), surplus, rest };
}

const boundOf = ({ constants }: Site, end: 'min' | 'max'): Wide =>
  new Wide(memory.i64(constants, CAST[end]).value, memory.i64(constants, CAST[end] + 8).value);

/** The signed number, if it is within the type's bounds. */
function bounded(site: Site, magnitude: Wide, isNegative: I32, { outOfRange }: Exits): Wide {
  const negated = new Wide(i64(0), i64(0)).sub(magnitude);
  const [low, high] = (['low', 'high'] as const).map((half) =>
    site.code.let(half, select(isNegative, negated[half], magnitude[half])),
  );
  const value = new Wide(low, high);
  outOfRange.jumpIf(value.lt(boundOf(site, 'min')).or(boundOf(site, 'max').lt(value)));
  return value;
}

const readInteger = implement(TEXT_READERS.integer, (site, [text]) =>
  reading(site, i64(0), (exits) => {
    const scanner = scanValue(site.code, text, exits);
    const isNegative = scanner.sign();
    const { digits, surplus } = readNumeral(scanner, exits, 'integer');
    exits.outOfRange.jumpIf(surplus);
    site.return(bounded(site, new Wide(digits, i64(0)), isNegative, exits).low);
  }),
);

/** Moving 19 digits further than this leaves none of them in a decimal. */
const MAX_SHIFT = 40;

/** The first digit that is dropped rounds halves away from zero. */
function scaled(site: Site, numeral: Numeral, { outOfRange }: Exits): Wide {
  const { code } = site;
  const wanted = code.let('wanted', numeral.exponent.add(memory.i32(site.constants, CAST.scale).value));
  const shift = code.variable('shift', wanted.max(-MAX_SHIFT).min(MAX_SHIFT));
  const [low, high] = [code.variable('low', numeral.digits), code.variable('high', i64(0))];
  const [at, left] = [code.variable('at', numeral.rest), code.variable('left', numeral.surplus)];
  const nextDigit = () => {
    const digit = code.variable('digit', i64(0));
    code.when(left, () => {
      at.set(at.add(memory.u8(at).value.eq(byteOf('.'))));
      digit.set(memory.u8(at).value.and(15).to(64));
      at.set(at.add(1));
      left.set(left.sub(1));
    });
    return digit;
  };
  code.while('each_dropped', shift.lt(0), () => {
    shift.set(shift.add(1));
    low.set(low.add(select(shift, i64(0), i64(5))).divU(10));
    left.set(i32(0));
  });
  code.while('each_added', shift, () => {
    outOfRange.jumpIf(high.geU(2n ** 63n / 11n));
    appendDigit(code, low, high, nextDigit());
    shift.set(shift.sub(1));
  });
  return new Wide(low, high).add(code, new Wide(nextDigit().geU(5).to(64), i64(0)));
}

const readDecimal = implement(TEXT_READERS.decimal, (site, [text]) =>
  reading(site, new Wide(i64(0), i64(0)), (exits) => {
    const scanner = scanValue(site.code, text, exits);
    const isNegative = scanner.sign();
    site.return(bounded(site, scaled(site, readNumeral(scanner, exits, 'decimal'), exits), isNegative, exits));
  }),
);

/**
 * If the digits and the power of ten are both exact, one division or multiplication rounds correctly. A numeral that
 * takes more than 64 bits to round is unusual.
 */
const readingFloats = (reader: typeof TEXT_READERS.double, isReal: boolean) =>
  implement(reader, (site, [text]) =>
    reading(site, f64(0), (exits) => {
      const { code, constants } = site;
      const scanner = scanValue(code, text, exits);
      const isNegative = scanner.sign();
      code.when(isLetter(scanner.byte), () => {
        code.when(scanner.restIs('nan'), () => site.return(f64(Number.NaN)));
        exits.invalid.jumpIf(scanner.restIs('inf').or(scanner.restIs('infinity')).not());
        site.return(select(isNegative, f64(-Infinity), f64(Infinity)));
      });
      const { digits, exponent, surplus } = readNumeral(scanner, exits, 'float');
      exits.unusual.jumpIf(surplus);
      const value = code.variable('value', F64.from(digits));
      code.when(
        digits.leU(2n ** 53n).and(exponent.abs().lt(EXACT_POWERS)),
        () => {
          const power = code.let('power', memory.f64(constants.add(exponent.abs().shl(3)), CAST.powers).value);
          value.set(select(exponent.gt(0), value.mul(power), value.div(power)));
        },
        () => {
          exits.unusual.jumpIf(digits.not().or(exponent.abs().gt(MAX_EXPONENT)));
          value.set(F64.fromBits(nearestDouble(code, digits, exponent, constants.add(SIGNIFICANDS))));
          exits.unusual.jumpIf(value.isNaN());
        },
      );
      if (isReal) {
        value.set(value.roundedToFloat());
        exits.outOfRange.jumpIf(value.eq(Infinity).or(value.eq(0).and(digits.ne(0))));
      }
      site.return(select(isNegative, value.apply('neg'), value));
    }),
  );

export const NUMERAL_FUNCTIONS = [
  readInteger,
  readDecimal,
  readingFloats(TEXT_READERS.real, true),
  readingFloats(TEXT_READERS.double, false),
];
