import { EXACT_POWERS, TEXT } from '../../storage/kernels/text.ts';
import type { Code } from '../wasm/code.ts';
import { F64, f64 } from '../wasm/float.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { select } from '../wasm/value.ts';
import { Vec } from '../wasm/vec.ts';
import { digitsAt, powerOfTen } from './digits.ts';
import { eachSpan, type FieldSpan } from './spans.ts';
import { blockAt, byteAt } from './staged-text.ts';

const [MINUS, ZERO] = [0x2d, 0x30];

/** A larger number may be meant exactly, so its reading decides whether it may be rounded. */
const MAX_ROUNDED_WHOLE = 1e13;

const limitOf = (code: Code): F64 => code.hoist('limit', memory.f64(i32(TEXT.limit)).value);

/**
 * Reads `-123.45` as the integer 12345 and a count of decimals. If the integer and the power of ten are both exact,
 * one multiplication gives a DECIMAL, and one division gives the correctly rounded DOUBLE.
 */
function readNumeral(code: Code, { start, end, decline }: FieldSpan, allowsZeros: I32, point?: I32) {
  const isNegative = code.let('isNegative', byteAt(start).eq(MINUS));
  const first = code.let('first', start.add(isNegative));
  const points = point && blockAt(first).eq(code.hoist('points', Vec.splat(8, point)));
  const found = points && code.let('found', points.bitmask());
  const wholeEnd = found ? code.let('wholeEnd', select(found, first.add(found.trailingZeros()).min(end), end)) : end;
  decline.jumpIf(wholeEnd.le(first));
  decline.jumpIf(byteAt(first).eq(ZERO).and(wholeEnd.sub(first).gt(1)).and(allowsZeros.not()));
  const whole = digitsAt(code, first, wholeEnd, decline);
  const [digits, decimals] = [code.variable('digits', whole), code.variable('decimals', i32(0))];
  code.when(point ? wholeEnd.lt(end) : i32(0), () => {
    decimals.set(end.sub(wholeEnd).sub(1));
    decline.jumpIf(decimals.not().or(decimals.ge(EXACT_POWERS)));
    digits.set(whole.mul(powerOfTen(decimals)).add(digitsAt(code, wholeEnd.add(1), end, decline)));
  });
  return { whole, digits, decimals, sign: F64.from(i32(1).sub(isNegative.shl(1))) };
}

function storeExact(code: Code, { row, decline }: FieldSpan, magnitude: F64, sign: F64): void {
  decline.jumpIf(limitOf(code).lt(magnitude));
  // Adding 0 turns -0 into 0.
  code.store(memory.f64(row.shl(3), TEXT.values), magnitude.mul(sign).add(0));
}

export const parseIntegers = routine(
  'parse_integers',
  ['first', 'count', 'allowsZeros'],
  (code, [first, count, allowsZeros]) =>
    eachSpan(code, first, count, (span) => {
      const { whole, sign } = readNumeral(code, span, allowsZeros);
      storeExact(code, span, whole, sign);
    }),
);

export const parseDecimals = routine(
  'parse_decimals',
  ['first', 'count', 'allowsZeros', 'point', 'scale'],
  (code, [first, count, allowsZeros, point, scale]) =>
    eachSpan(code, first, count, (span) => {
      const { digits, decimals, sign } = readNumeral(code, span, allowsZeros, point);
      const exponent = code.let('exponent', scale.sub(decimals));
      span.decline.jumpIf(exponent.geU(EXACT_POWERS));
      storeExact(code, span, code.let('magnitude', digits.mul(powerOfTen(exponent))), sign);
    }),
);

export const parseFloats = routine(
  'parse_floats',
  ['first', 'count', 'allowsZeros', 'point', 'isReal'],
  (code, [first, count, allowsZeros, point, isReal]) =>
    eachSpan(code, first, count, (span) => {
      const { whole, digits, decimals, sign } = readNumeral(code, span, allowsZeros, point);
      const value = code.variable('value', digits.div(powerOfTen(decimals)).mul(sign));
      code.when(isReal, () => value.set(value.roundedToFloat()));
      code.when(limitOf(code).lt(digits), () => {
        span.decline.jumpIf(isReal.or(f64(MAX_ROUNDED_WHOLE).le(whole)));
        value.set(f64(NaN));
      });
      code.store(memory.f64(span.row.shl(3), TEXT.values), value);
    }),
);
