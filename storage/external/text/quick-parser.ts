import { boundsOf, familyOf, type SqlType } from '../../../ir/types.ts';
import { DECLINED, NULL_FIELD, type StagedText, TEXT } from '../../kernels/text.ts';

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

/** Reads `-123` or `-123.45`, if that is within the type, and for a float also `1.2e-3`. */
export function quickNumbers(type: SqlType, { isWhole, point, allowsZeros }: Spelling): QuickParser {
  const zeros = Number(allowsZeros);
  const isReal = Number(type.kind === 'real');
  if (familyOf(type) === 'float')
    return ({ kernels }, first, count) => kernels.parse_floats(first, count, zeros, point, isReal);
  const limit = [0n, 32n, 64n, 96n].map((shift) => Number(BigInt.asIntN(32, boundsOf(type).max >> shift)));
  return ({ kernels, words }, first, count) => {
    words.set(limit, TEXT.limit / 4);
    if (isWhole || type.kind !== 'decimal') return kernels.parse_integers(first, count, zeros);
    return kernels.parse_decimals(first, count, zeros, point, type.scale);
  };
}

/** Reads `true` and `false`. */
export function quickBooleans(anyCase: boolean): QuickParser {
  return ({ kernels }, first, count) => kernels.parse_booleans(first, count, Number(anyCase));
}

/** Reads times of day on the 24-hour clock. */
export const quickTimes: QuickParser = ({ kernels }, first, count) => kernels.parse_times(first, count);

/** Reads dates and timestamps in ISO form. */
export function quickDates({ kind }: SqlType): QuickParser {
  const [hasTime, hasZone] = [Number(kind !== 'date'), Number(kind === 'timestamptz')];
  return ({ kernels }, first, count) => kernels.parse_dates(first, count, hasTime, hasZone);
}

/** How the texts of a file spell characters that would otherwise end them. */
export interface Escapes {
  /** The byte that starts an escape, or -1. */
  readonly escaper: number;
  /** They are JSON's. Otherwise only a quote and the escaper itself are escaped. */
  readonly isJson: boolean;
}

/** Copies text of at most so many bytes. */
export function quickTexts({ escaper, isJson }: Escapes, maxLength = 2 ** 30 - 1): QuickParser {
  return ({ kernels, out }, first, count) => kernels.copy_texts(first, count, escaper, Number(isJson), maxLength, out);
}

/** Takes nothing but NULLs, for a column of any type. */
export const quickNulls: QuickParser = ({ bytes, words }, first, count) => {
  let declined = 0;
  for (let row = first, span = TEXT.spans / 4 + 2 * first; row < count; row++, span += 2) {
    if (words[span] === NULL_FIELD) continue;
    words[span] = DECLINED;
    declined++;
  }
  bytes.fill(1, TEXT.nulls + first, TEXT.nulls + count);
  words.fill(0, TEXT.values / 4, TEXT.values / 4 + count + 1);
  return declined;
};
