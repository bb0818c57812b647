import { EXACT_POWERS, MAX_EXPONENT } from '../../../ir/types/forms/powers-of-ten.ts';
import { TEXT } from '../../../storage/kernels/text.ts';
import type { Code } from '../../wasm/code.ts';
import { F64, f64 } from '../../wasm/float.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { asciiWord, upperProduct } from '../words.ts';
import { fewDigitsAt, MAX_DIGITS, Magnitude, powerOfTen } from './digits.ts';
import { eachSpan, type FieldSpan, storeInteger } from './spans.ts';
import { byteAt, isAt, seek } from './staged-text.ts';

/** A number with more whole digits may be meant exactly, so its reading decides whether it may be rounded. */
const MAX_ROUNDED_DIGITS = 13;

function endOfDigits(code: Code, start: I32, end: I32): I32 {
  const at = code.variable('at', start);
  const [zero, nine] = [...'09'].map((digit) => code.lanes(8, [digit.charCodeAt(0)]));
  seek(code, at, (block) => block.lt(zero).or(nine.lt(block)).bitmask());
  return code.let('digitsEnd', at.min(end));
}

/** Reads `-123.45` as the integer 12345 and a count of decimals. Without a `point`, the field is all digits. */
function readNumeral(code: Code, { start, end, decline }: FieldSpan, allowsZeros: I32, point?: I32) {
  const isNegative = code.let('isNegative', isAt(start, '-'));
  const first = code.let('first', start.add(isNegative));
  const at = code.variable('at', point ? endOfDigits(code, first, end) : end);
  const wholeDigits = code.let('wholeDigits', at.sub(first));
  decline.jumpIf(wholeDigits.sub(1).geU(MAX_DIGITS));
  decline.jumpIf(isAt(first, '0').and(wholeDigits.gt(1)).and(allowsZeros.not()));
  const digits = new Magnitude(code, first, at, decline);
  const decimals = code.variable('decimals', i32(0));
  if (point) {
    code.when(at.lt(end).and(byteAt(at).eq(point)), () => {
      const fraction = code.let('fraction', at.add(1));
      at.set(endOfDigits(code, fraction, end));
      decimals.set(at.sub(fraction));
      decline.jumpIf(decimals.not().or(decimals.add(wholeDigits).gt(MAX_DIGITS)));
      digits.append(fraction, at);
    });
  }
  return { isNegative, wholeDigits, digits, decimals, at };
}

function storeSigned(code: Code, { row, decline }: FieldSpan, { low, high }: Magnitude, isNegative: I32): void {
  const [lowLimit, highLimit] = [0, 8].map((at) => code.hoist('limit', memory.i64(i32(TEXT.limit + at)).value));
  decline.jumpIf(high.gtU(highLimit).or(high.eq(highLimit).and(low.gtU(lowLimit))));
  const sign = code.let('sign', i64(0).sub(isNegative.to(64)));
  storeInteger(code, row, low.xor(sign).sub(sign), high.xor(sign).add(isNegative.and(low.not()).to(64)));
}

export const parseIntegers = routine(
  'parse_integers',
  ['first', 'count', 'allowsZeros'],
  (code, [first, count, allowsZeros]) =>
    eachSpan(code, first, count, (span) => {
      const { digits, isNegative } = readNumeral(code, span, allowsZeros);
      storeSigned(code, span, digits, isNegative);
    }),
);

export const parseDecimals = routine(
  'parse_decimals',
  ['first', 'count', 'allowsZeros', 'point', 'scale'],
  (code, [first, count, allowsZeros, point, scale]) =>
    eachSpan(code, first, count, (span) => {
      const { digits, isNegative, wholeDigits, decimals, at } = readNumeral(code, span, allowsZeros, point);
      span.decline.jumpIf(at.lt(span.end).or(decimals.gt(scale)).or(wholeDigits.add(scale).gt(MAX_DIGITS)));
      digits.appendZeros(code.let('zeros', scale.sub(decimals)));
      storeSigned(code, span, digits, isNegative);
    }),
);

/** The rest of a field, such as `e-07`. */
function readExponent(code: Code, { end, decline }: FieldSpan, at: I32): I32 {
  const isNegative = code.let('isNegative', isAt(at.add(1), '-'));
  const first = code.let('first', at.add(1).add(isNegative.or(isAt(at.add(1), '+'))));
  const length = code.let('length', end.sub(first));
  decline.jumpIf(isAt(at, 'e').or(isAt(at, 'E')).not().or(length.sub(1).gtU(2)));
  return fewDigitsAt(code, first, length, decline)
    .to(32)
    .mul(i32(1).sub(isNegative.shl(1)));
}

/**
 * The bits of the double nearest to `digits × 10^exponent`, after Eisel and Lemire. The leading bits of both factors
 * give a product that is too small by less than 2. If both ends of that range round alike, so does the true value.
 */
export function nearestDouble(code: Code, digits: I64, exponent: I32, table = i32(TEXT.significands)): I64 {
  const zeros = code.let('zeros', digits.leadingZeros());
  const power = code.let('power', memory.i64(table.add(exponent.add(MAX_EXPONENT).shl(3))).value);
  const product = code.let('product', upperProduct(code, code.let('leading', digits.shl(zeros)), power).shrU(1));
  const rounded = code.let('rounded', F64.from(product));
  // 217706 / 2^16 is close enough to the logarithm of 10 to the base 2.
  const scale = exponent.mul(217_706).shr(16).add(2).to(64).sub(zeros);
  return select(rounded.eq(F64.from(product.add(2))), rounded.bitPattern().add(scale.shl(52)), f64(NaN).bitPattern());
}

/** If the digits and the power of ten are both exact, one division or multiplication rounds correctly. */
export const parseFloats = routine(
  'parse_floats',
  ['first', 'count', 'allowsZeros', 'point', 'isReal'],
  (code, [first, count, allowsZeros, point, isReal]) =>
    eachSpan(code, first, count, (span) => {
      const { isNegative, wholeDigits, digits, decimals, at } = readNumeral(code, span, allowsZeros, point);
      const { low, high } = digits;
      const exponent = code.variable('exponent', i32(0).sub(decimals));
      code.when(at.lt(span.end), () => {
        // Like a leading zero, an exponent with neither a point before it nor a sign may mark a code: `41E027`.
        const isSigned = isAt(at.add(1), '-').or(isAt(at.add(1), '+'));
        span.decline.jumpIf(allowsZeros.or(decimals).or(isSigned).not());
        exponent.set(exponent.add(readExponent(code, span, at)));
      });
      const isSafe = code.let('isSafe', high.not().and(low.leU(Number.MAX_SAFE_INTEGER)));
      span.decline.jumpIf(wholeDigits.gt(MAX_ROUNDED_DIGITS).and(isSafe.not().or(decimals.gt(0))));
      const bits = code.declare('bits', i64(0));
      code.when(
        isSafe.and(exponent.abs().lt(EXACT_POWERS)),
        () => {
          const [whole, power] = [code.let('whole', F64.from(low)), code.let('power', powerOfTen(exponent.abs()))];
          const value = code.let('value', select(exponent.gt(0), whole.mul(power), whole.div(power)));
          bits.set(select(isReal, value.roundedToFloat(), value).bitPattern());
        },
        () => {
          span.decline.jumpIf(isReal.or(low.not()).or(exponent.abs().gt(MAX_EXPONENT)));
          bits.set(select(high.not(), nearestDouble(code, low, exponent), f64(NaN).bitPattern()));
        },
      );
      code.store(memory.i64(span.row.shl(3), TEXT.values), bits.or(isNegative.to(64).shl(63)));
    }),
);

export const parseBooleans = routine('parse_booleans', ['first', 'count', 'anyCase'], (code, [first, count, anyCase]) =>
  eachSpan(code, first, count, ({ row, start, end, decline }) => {
    const word = code.let('word', memory.i64(start, TEXT.text).value.or(anyCase.to(64).mul(asciiWord('     '))));
    const is = (text: string): I32 =>
      end
        .sub(start)
        .eq(text.length)
        .and(word.and(2n ** BigInt(8 * text.length) - 1n).eq(asciiWord(text)));
    const isTrue = code.let('isTrue', is('true'));
    decline.jumpIf(isTrue.or(is('false')).not());
    storeInteger(code, row, isTrue.to(64));
  }),
);
