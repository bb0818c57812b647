import type { SqlType } from '../../../ir/types.ts';
import { type StagedText, TEXT } from '../../kernels/text.ts';
import { safeBoundsOf } from '../interchange/decoding.ts';

/**
 * Has a kernel read the usual spellings of a type's values, from the span `first` up to `count`, and returns how many
 * it declined. It declines all else, and so leaves `parseScalar` to define what a text means and to word every error.
 */
export type QuickParser = (text: StagedText, first: number, count: number) => number;

/** How a column's numbers are written. */
interface Spelling {
  readonly isWhole: boolean;
  /** The byte that separates the decimals. */
  readonly point: number;
  /** Whether `007` is a number. */
  readonly allowsZeros: boolean;
}

/** Reads `-123` or `-123.45`, if that is both safe and within the type. */
export function quickNumbers(type: SqlType, { isWhole, point, allowsZeros }: Spelling): QuickParser {
  const [, limit] = safeBoundsOf(type);
  const zeros = Number(allowsZeros);
  return ({ kernels, doubles }, first, count) => {
    doubles[TEXT.limit / 8] = limit;
    if (isWhole) return kernels.parse_integers(first, count, zeros);
    if (type.kind === 'decimal') return kernels.parse_decimals(first, count, zeros, point, type.scale);
    return kernels.parse_floats(first, count, zeros, point, Number(type.kind === 'real'));
  };
}

/** Reads dates and timestamps in ISO form. */
export function quickDates({ kind }: SqlType): QuickParser {
  const [hasTime, hasZone] = [Number(kind !== 'date'), Number(kind === 'timestamptz')];
  return ({ kernels }, first, count) => kernels.parse_dates(first, count, hasTime, hasZone);
}

/** Copies text that does not hold the byte `escaper`. */
export function quickTexts(escaper: number, maxLength = 2 ** 30 - 1): QuickParser {
  return ({ kernels, out }, first, count) => kernels.copy_texts(first, count, escaper, maxLength, out);
}
