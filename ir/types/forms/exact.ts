/** A number as it was written: `digits` × 10^-`scale`. The digits have no leading zeros, so zero has none at all. */
export interface Numeral {
  readonly negative: boolean;
  readonly digits: string;
  readonly scale: number;
}

const IN_OTHER_BASE = /^([+-]?)(0x(?:_?[\da-f])+|0o(?:_?[0-7])+|0b(?:_?[01])+)$/i;
const DECIMAL_TEXT = /^([+-]?)(?=\.?\d)(\d+(?:_\d+)*)?(?:\.(\d+(?:_\d+)*)?)?(?:e([+-]?\d+))?$/i;

/** Drops white space, and the underscores between digits. */
export const respellDecimal = (text: string): string => text.trim().replace(/(?<=\d)_(?=\d)/g, '');

/** The same for an integer, which may also be in another of SQL's bases. */
export function respellInteger(text: string): string {
  const match = IN_OTHER_BASE.exec(text.trim());
  return match ? match[1] + BigInt(match[2].replaceAll('_', '')) : respellDecimal(text);
}

/** The digits of a numeral, before it has a type: a constant in a query, or what `String` makes of a double. */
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

/** Puts a point into the digits of an integer of any size, before the last `scale` of them. */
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
