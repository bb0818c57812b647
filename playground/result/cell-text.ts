import { textOf } from '../../runtime/api/results/display.ts';
import type { ResultColumn, Value } from '../../runtime/index.ts';

const MAX_LENGTH = 300;

/** A sum of doubles is seldom right beyond the first many digits, but a large amount needs up to the second for its cents. */
const [DIGITS, MAX_DIGITS] = [12, 15];
const DECIMALS = 3;

/** Drops the digits that are only rounding errors, as in 222.39999999999998, but none before the point. */
function withoutNoise(double: number): number {
  if (!Number.isFinite(double) || Number.isInteger(double)) return double;
  const wholeDigits = String(Math.trunc(Math.abs(double))).length;
  if (wholeDigits >= MAX_DIGITS) return double;
  return Number(double.toPrecision(Math.min(MAX_DIGITS, Math.max(DIGITS, wholeDigits + DECIMALS))));
}

const plainText = (value: NonNullable<Value>, column: ResultColumn): string =>
  textOf(typeof value === 'number' && column.type === 'DOUBLE' ? withoutNoise(value) : value, column, plainText);

/** A value on one short line. Its exact text is {@link textOf}. */
export function shownText(value: Value, column: ResultColumn): string {
  if (value === null) return 'NULL';
  const text = plainText(value instanceof Uint8Array ? value.subarray(0, MAX_LENGTH) : value, column);
  return (text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text).replace(/\r\n?|\n/g, '↵');
}
