import { expected } from '../../errors.ts';
import type { Operation } from '../../expressions/expression.ts';
import { checkedExact, divisionByZero } from '../../expressions/primitives/exact.ts';
import type { Scalar } from '../../scalar.ts';
import { parseScalar } from '../../scalar.ts';
import { formatDecimal, readNumeral, scaleNumeral } from '../../types/forms/exact.ts';
import { powerOfTen } from '../typing/constants.ts';

// Arithmetic that loses nothing. No type is wide enough for a fraction, so it travels as text such as `-7/3`.
// An operand may also be a number, which means the digits that it prints as.

/** The denominator is positive. */
type Fraction = readonly [numerator: bigint, denominator: bigint];

export function fractionOf(value: Scalar): Fraction {
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return [BigInt(value ?? 0), 1n];
  const [numerator, denominator] = String(value).split('/');
  if (denominator) return [BigInt(numerator), BigInt(denominator)];
  const numeral = expected(readNumeral(numerator), 'numeral');
  const scale = Math.max(numeral.scale, 0);
  return [scaleNumeral(numeral, scale), powerOfTen(scale)];
}

const onFractions = (name: string, compute: (...operands: Fraction[]) => Fraction): Operation => ({
  name: `fraction_${name}`,
  seldom: true,
  evaluate: (operands) => compute(...operands.map(fractionOf)).join('/'),
});

export const TO_FRACTION = onFractions('of', (value) => value);
export const FRACTION_ADD = onFractions('sum', ([a, b], [c, d]) => [a * d + c * b, b * d]);
export const FRACTION_SUBTRACT = onFractions('difference', ([a, b], [c, d]) => [a * d - c * b, b * d]);
export const FRACTION_MULTIPLY = onFractions('product', ([a, b], [c, d]) => [a * c, b * d]);
export const FRACTION_DIVIDE = onFractions('quotient', ([a, b], [c, d]) => {
  if (c === 0n) throw divisionByZero();
  return c < 0n ? [-a * d, -b * c] : [a * d, b * c];
});
export const FRACTION_NEGATE = onFractions('negation', ([a, b]) => [-a, b]);
export const FRACTION_ABS = onFractions('abs', ([a, b]) => [a < 0n ? -a : a, b]);

/** No DOUBLE or DECIMAL has a digit this far from the point. */
const MAX_PLACES = 400;

/** `(fraction, places)`: the number with so many decimals, as text, a DOUBLE, or a DECIMAL of that scale. */
function toPlaces(name: string, divide: (a: bigint, b: bigint) => bigint): Operation {
  return {
    name: `fraction_${name}`,
    seldom: true,
    evaluate([value, wanted], { type }) {
      const [a, b] = fractionOf(value);
      const places = Math.max(-MAX_PLACES, Math.min(Number(wanted), MAX_PLACES));
      const unit = powerOfTen(Math.abs(places));
      if (type.kind === 'decimal') return checkedExact(type, divide(a * unit, b));
      const text = places < 0 ? String(divide(a, b * unit) * unit) : formatDecimal(divide(a * unit, b), places);
      return parseScalar(type, text);
    },
  };
}

export const FRACTION_ROUND = toPlaces('round', (a, b) => (2n * a + (a < 0n ? -b : b)) / (2n * b));
export const FRACTION_TRUNC = toPlaces('trunc', (a, b) => a / b);
export const FRACTION_FLOOR = toPlaces('floor', (a, b) => a / b - BigInt(a % b < 0n));
export const FRACTION_CEIL = toPlaces('ceil', (a, b) => a / b + BigInt(a % b > 0n));
