import { invalidText, textOutOfRange } from '../invalid.ts';
import type { SqlType } from '../sql-type.ts';

/** The decimal digits that survive a round trip through the type. */
export const reliableDigits = (type: SqlType): number => (type.kind === 'real' ? 6 : 15);

/**
 * Has the host round a numeral that takes more than 64 bits to round: one with over 19 digits or a large exponent, or
 * next to a tie. A number that would become zero or infinite is out of range.
 */
export function nearestFloat(type: SqlType, numeral: string): number {
  const value = type.kind === 'real' ? Math.fround(Number(numeral)) : Number(numeral);
  if (Number.isNaN(value)) throw invalidText(type, numeral);
  if (!Number.isFinite(value) || (value === 0 && /^[^e]*[1-9]/i.test(numeral))) throw textOutOfRange(type, numeral);
  return value;
}
