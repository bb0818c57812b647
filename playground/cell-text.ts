import { textOf } from '../runtime/api/results/display.ts';
import type { ResultColumn, Value } from '../runtime/index.ts';

const MAX_LENGTH = 300;

/** A sum of doubles is seldom right beyond this many digits. */
const DIGITS = 12;

/** Drops the digits that are only rounding errors, as in 222.39999999999998, but none before the point. */
const withoutNoise = (double: number): number =>
  Number.isFinite(double) && Math.abs(double) < 10 ** DIGITS && double !== 0
    ? Number(double.toPrecision(DIGITS))
    : double;

/** A value on one short line. Its exact text is {@link textOf}. */
export function shownText(value: Value, column: ResultColumn): string {
  if (value === null) return 'NULL';
  if (typeof value === 'number' && column.type === 'DOUBLE') return textOf(withoutNoise(value), column);
  const text = textOf(value instanceof Uint8Array ? value.subarray(0, MAX_LENGTH) : value, column);
  return (text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text).replace(/\r\n?|\n/g, '↵');
}
