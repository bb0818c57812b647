import { CAST, SIGNIFICANDS, TEXT_READERS } from '../../../ir/functions/typing/text-casts.ts';
import { EXACT_POWERS, MAX_EXPONENT } from '../../../ir/types/forms/powers-of-ten.ts';
import { nearestDouble } from '../../kernels/numbers.ts';
import { wordOf } from '../../kernels/writing/output.ts';
import type { Text } from '../../values/native.ts';
import { Wide } from '../../values/wide.ts';
import { F64, f64 } from '../../wasm/float.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { byteOf, isDigit } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';
import { type Exits, reading, Scanner } from './scanner.ts';

/** A number below this takes another digit within 64 bits. */
const ROOM_FOR_DIGIT = 10n ** 18n;

/** Longer numerals are left to the text form, which has a limit. */
const MAX_BYTES = 400;

/** `digits` × 10^`exponent`. The digits are unsigned. */
interface Numeral {
  readonly isNegative: I32;
  readonly digits: I64;
  readonly exponent: I32;
}

/** Reads `-123`, and unless it is for an integer `1.5` and `1e-7`. It takes up to 19 digits that count. */
function readNumeral(
  { code }: Site,
  text: Text,
  { unusual, invalid }: Exits,
  kind: 'integer' | 'decimal' | 'float',
): Numeral {
  unusual.jumpIf(text.length.gtU(MAX_BYTES));
  const scanner = new Scanner(code, text);
  const { byte } = scanner;
  const isNegative = scanner.sign();
  const [digits, exponent, count] = [
    code.variable('digits', i64(0)),
    code.variable('exponent', i32(0)),
    code.variable('count', i32(0)),
  ];
  const readDigits = () =>
    code.while('each_digit', isDigit(byte), () => {
      unusual.jumpIf(digits.geU(ROOM_FOR_DIGIT));
      digits.set(digits.mul(10).add(byte.sub(byteOf('0')).to(64)));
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
        unusual.jumpIf(power.gtU(999));
        power.set(power.mul(10).add(byte.sub(byteOf('0'))));
        scanner.advance();
      });
      exponent.set(exponent.add(select(isTiny, i32(0).sub(power), power)));
    });
  }
  code.when(scanner.isAtEnd.not(), () => {
    // Other white space, a separator of digits, or the letter of a base.
    unusual.jumpIf(byte.leU(0x20).or(byte.geU(0x80)).or(scanner.is('_')));
    if (kind === 'integer') unusual.jumpIf(count.eq(1).and(digits.not()));
    if (kind === 'float') for (const word of ['nan', 'inf']) unusual.jumpIf(scanner.peek(3).eq(wordOf(word).to(32)));
    invalid.jump();
  });
  invalid.jumpIf(count.not());
  return { isNegative, digits, exponent };
}

const boundOf = ({ constants }: Site, end: 'min' | 'max'): Wide =>
  new Wide(memory.i64(constants, CAST[end]).value, memory.i64(constants, CAST[end] + 8).value);

/** The signed number, if it is within the type's bounds. */
function bounded(site: Site, magnitude: Wide, isNegative: I32, { invalid }: Exits): Wide {
  const negated = new Wide(i64(0), i64(0)).sub(magnitude);
  const [low, high] = (['low', 'high'] as const).map((half) =>
    site.code.let(half, select(isNegative, negated[half], magnitude[half])),
  );
  const value = new Wide(low, high);
  invalid.jumpIf(value.lt(boundOf(site, 'min')).or(boundOf(site, 'max').lt(value)));
  return value;
}

const readInteger = implement(TEXT_READERS.integer, (site, [text]) =>
  reading(site, i64(0), (exits) => {
    const { isNegative, digits } = readNumeral(site, text, exits, 'integer');
    site.return(bounded(site, new Wide(digits, i64(0)), isNegative, exits).low);
  }),
);

const readDecimal = implement(TEXT_READERS.decimal, (site, [text]) =>
  reading(site, new Wide(i64(0), i64(0)), (exits) => {
    const { code } = site;
    const { isNegative, digits, exponent } = readNumeral(site, text, exits, 'decimal');
    const zeros = code.variable('zeros', exponent.add(memory.i32(site.constants, CAST.scale).value));
    const [low, high] = [code.variable('low', digits), code.variable('high', i64(0))];
    // The first digit that is dropped rounds halves away from zero.
    code.while('each_dropped', zeros.lt(0), () => {
      zeros.set(zeros.add(1));
      low.set(low.add(select(zeros, i64(0), i64(5))).divU(10));
    });
    code.while('each_zero', zeros, () => {
      exits.unusual.jumpIf(high.geU(2n ** 63n / 11n));
      const carry = low.shrU(32).mul(10).add(low.and(0xffff_ffffn).mul(10).shrU(32)).shrU(32);
      high.set(high.mul(10).add(carry));
      low.set(low.mul(10));
      zeros.set(zeros.sub(1));
    });
    site.return(bounded(site, new Wide(low, high), isNegative, exits));
  }),
);

/** If the digits and the power of ten are both exact, one division or multiplication rounds correctly. */
const readingFloats = (reader: typeof TEXT_READERS.double, isReal: boolean) =>
  implement(reader, (site, [text]) =>
    reading(site, f64(0), (exits) => {
      const { code, constants } = site;
      const { isNegative, digits, exponent } = readNumeral(site, text, exits, 'float');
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
        exits.invalid.jumpIf(value.eq(Infinity).or(value.eq(0).and(digits.ne(0))));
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
