import type { Range } from '../../range.ts';
import { invalidText, textOutOfRange } from '../invalid.ts';
import { MAX_DECIMAL_DIGITS, type SqlType, type TypeOfKind } from '../sql-type.ts';

/** A number as it was written: `digits` × 10^-`scale`. The digits have no leading zeros, so zero has none at all. */
export interface Numeral {
  readonly negative: boolean;
  readonly digits: string;
  readonly scale: number;
}

const INTEGER_TEXT = /^([+-]?)(\d+(?:_\d+)*|0x(?:_?[\da-f])+|0o(?:_?[0-7])+|0b(?:_?[01])+)$/i;
const DECIMAL_TEXT = /^([+-]?)(?=\.?\d)(\d+(?:_\d+)*)?(?:\.(\d+(?:_\d+)*)?)?(?:e([+-]?\d+))?$/i;

/** The integer that a text spells, in any of SQL's four bases. */
function readInteger(text: string): bigint | undefined {
  const match = INTEGER_TEXT.exec(text.trim());
  if (!match) return undefined;
  const magnitude = BigInt(match[2].replaceAll('_', ''));
  return match[1] === '-' ? -magnitude : magnitude;
}

/** The number that a text spells in decimal, with or without an exponent. */
export function readNumeral(text: string): Numeral | undefined {
  const match = DECIMAL_TEXT.exec(text.trim());
  if (!match) return undefined;
  const [, sign, whole = '', fraction = '', exponent = 0] = match;
  const decimals = fraction.replaceAll('_', '');
  const digits = (whole.replaceAll('_', '') + decimals).replace(/^0+/, '');
  return { negative: sign === '-', digits, scale: decimals.length - Number(exponent) };
}

/** The numeral times 10^`scale`, with halves rounded away from zero. */
export function scaleNumeral({ negative, digits, scale: written }: Numeral, scale: number): bigint {
  const kept = digits.length + scale - written;
  if (kept < 0 || digits === '') return 0n;
  const magnitude = BigInt(digits.slice(0, kept).padEnd(kept, '0')) + (digits.charAt(kept) >= '5' ? 1n : 0n);
  return negative ? -magnitude : magnitude;
}

function bounded(type: SqlType, { min, max }: Range, value: bigint, text: string): bigint {
  if (value < min || value > max) throw textOutOfRange(type, text);
  return value;
}

/** Reads a value of an integer type. */
export function parseInteger(type: SqlType, bounds: Range, text: string): bigint {
  const value = readInteger(text);
  if (value === undefined) throw invalidText(type, text);
  return bounded(type, bounds, value, text);
}

/** Reads a decimal, rounding it to the type's scale. */
export function parseDecimal(type: TypeOfKind<'decimal'>, bounds: Range, text: string): bigint {
  const numeral = readNumeral(text);
  if (!numeral) throw invalidText(type, text);
  if (numeral.digits && numeral.digits.length - numeral.scale > MAX_DECIMAL_DIGITS) throw textOutOfRange(type, text);
  return bounded(type, bounds, scaleNumeral(numeral, type.scale), text);
}

/** Writes `value` × 10^-`scale` with exactly `scale` decimals. */
export function formatDecimal(value: bigint, scale: number): string {
  if (scale === 0) return String(value);
  const digits = String(value < 0n ? -value : value).padStart(scale + 1, '0');
  return `${value < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** Like {@link scaleNumeral}, but drops the digits past `places` without rounding. */
export function truncateNumeral(numeral: Numeral, places: number): bigint {
  const kept = Math.max(0, numeral.digits.length + places - numeral.scale);
  return scaleNumeral({ ...numeral, digits: numeral.digits.slice(0, kept), scale: places }, places);
}
