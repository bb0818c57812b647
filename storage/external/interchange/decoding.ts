import { SinterError } from '../../../ir/errors.ts';
import type { Datum, Scalar } from '../../../ir/scalar.ts';
import { formatDecimal } from '../../../ir/types/forms/exact.ts';
import { packInterval } from '../../../ir/types/time/interval.ts';
import { boundsOf, decimal, familyOf, MAX_DECIMAL_DIGITS, type SqlType, typeName, VARCHAR } from '../../../ir/types.ts';
import { strictText } from '../../utf8.ts';
import type { Vector } from '../../vectors/vector.ts';

/** How the values of an outside type become those of a SQL type. An exact one may come as a number or a bigint. */
export interface Decoding<Raw> {
  readonly type: SqlType;
  decode(raw: Raw): Datum;
  /** If present, a raw number is decoded by multiplying it with this, provided that the product is in range. */
  readonly factor?: number;
}

/** The least and the greatest safe integer that a type holds. */
export function safeBoundsOf(type: SqlType): [number, number] {
  const { min, max } = boundsOf(type);
  return [Math.max(Number(min), Number.MIN_SAFE_INTEGER), Math.min(Number(max), Number.MAX_SAFE_INTEGER)];
}

/** A vector of values from outside, which are checked against the bounds of their type. */
export function checkedVector(type: SqlType, count: number, valueAt: (row: number) => Scalar): Vector {
  const family = familyOf(type);
  const nulls = new Uint8Array(count);
  const finish = (values: Vector['values']): Vector => ({ type, values, nulls: nulls.includes(1) ? nulls : undefined });
  if (family === 'text') {
    const texts = new Array<string>(count);
    for (let row = 0; row < count; row++) {
      const value = valueAt(row);
      if (value === null) nulls[row] = 1;
      texts[row] = String(value ?? '');
    }
    return finish(texts);
  }
  const { min, max } = boundsOf(type);
  const [low, high] = safeBoundsOf(type);
  const numbers = new Float64Array(count);
  const wide: bigint[] = [];
  for (let row = 0; row < count; row++) {
    const value = valueAt(row);
    const number = Number(value);
    numbers[row] = number;
    if (value === null) nulls[row] = 1;
    else if (family === 'exact' && !(number >= low && number <= high)) {
      wide[row] = BigInt(value);
      if (wide[row] < min || wide[row] > max)
        throw new SinterError('OUT_OF_RANGE', `a value is out of range for ${typeName(type)}`);
    }
  }
  return finish(wide.length > 0 ? Array.from(numbers, (number, row) => wide[row] ?? number) : numbers);
}

/** Decimals that no DECIMAL holds become their exact text. */
export function decimalDecoding<Raw>(
  precision: number,
  scale: number,
  unscaled: (raw: Raw) => number | bigint,
): Decoding<Raw> {
  if (Math.abs(scale) > 1000) throw new SinterError('INVALID_FILE', `a decimal has the scale ${scale}`);
  const factor = 10n ** BigInt(Math.max(0, -scale));
  if (scale >= 0 && scale <= precision && precision > 0 && precision <= MAX_DECIMAL_DIGITS) {
    return { type: decimal(precision, scale), decode: unscaled, factor: 1 };
  }
  return { type: VARCHAR, decode: (raw) => formatDecimal(BigInt(unscaled(raw)) * factor, Math.max(0, scale)) };
}

/** Converts a count of units of 10^-`digits` seconds to microseconds. `onRounding` hears of each that is cut. */
export function microsFrom(digits: number, onRounding: () => void): (count: number | bigint) => number | bigint {
  if (digits === 6) return (count) => count;
  const factor = 10n ** BigInt(Math.abs(6 - digits));
  if (digits < 6) {
    const small = Number(factor);
    return (count) => (Number.isSafeInteger(Number(count) * small) ? Number(count) * small : BigInt(count) * factor);
  }
  return (count) => {
    const rest = ((BigInt(count) % factor) + factor) % factor;
    if (rest !== 0n) onRounding();
    return (BigInt(count) - rest) / factor;
  };
}

/** Converts such a count to an interval, which may have months and days besides. */
export function durationFrom(digits: number, onRounding: () => void) {
  const toMicros = microsFrom(digits, onRounding);
  return (count: number | bigint, months = 0, days = 0): bigint =>
    packInterval({ months, days, micros: BigInt(toMicros(count)) });
}

/** The number for the 16 bits of a half-precision float: a sign, five of exponent and ten of fraction. */
export function halfFloatOf(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction === 0 ? sign * Infinity : Number.NaN;
  return sign * (exponent === 0 ? fraction : 1024 + fraction) * 2 ** (Math.max(exponent, 1) - 25);
}

/** The text of bytes that are said to be UTF-8. */
export function checkedText(bytes: Uint8Array): string {
  const text = strictText(bytes);
  if (text === undefined) throw new SinterError('INVALID_FILE', 'a text is not valid UTF-8');
  return text;
}
