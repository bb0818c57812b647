import type { Family } from '../types.ts';

/**
 * The description of a format: an arrangement of modules, each named by a word or a few numbers. `storage/internal/encodings`
 * gives every module an encoder and an interpreted decoder, and `codegen/decoders` a generated one. So a description
 * is all that a format consists of, and no operator knows one format from another.
 */
export type Scheme = (MappedScheme | FramedScheme | RunScheme | SuppressedScheme | LayoutScheme) & {
  readonly holds: readonly Family[];
  /**
   * The time that scans were measured to take for each number, or each byte of text, beyond that of bit-packing or a
   * plain array. Its parts have times of their own.
   */
  readonly scanNanos: number;
  /**
   * The sequences that are handed to whole formats in turn, and the formats among which each is chosen unless the
   * user names one.
   */
  readonly recursion?: { readonly [Part in PartName]?: readonly PartFormat[] };
};

export type PartName = 'codes' | 'bases' | 'values' | 'ends';

type PartFormat = 'constant' | 'plain' | 'bitpack' | 'for' | 'delta' | 'rle' | 'rle_bitmap';

/** One parameter for the whole sequence, and an encoder that maps each value to an integer code with its help. */
export interface MappedScheme {
  readonly arrangement: 'mapped';
  readonly parameters: 'first' | 'commonest' | 'minimum' | 'window' | 'exponent' | 'none';
  readonly encoder: 'omit' | 'subtract' | 'scale' | 'narrow';
  /** Values that have no code go to the part `values`, and their rows to `ends`. Otherwise they rule the format out. */
  readonly split?: true;
}

/** Pieces of equal length, each with a base. A code is a value less the piece's minimum, or less the previous value. */
export interface FramedScheme {
  readonly arrangement: 'framed';
  /** A power of two, from 16 to 1,024. */
  readonly tokenizer: { readonly values: number };
  readonly parameters: 'minimum' | 'previous';
}

/** Runs of equal values, each stored once. The combiner marks their borders with row numbers, or with a bit a row. */
export interface RunScheme {
  readonly arrangement: 'runs';
  readonly combiner: 'list' | 'bitmap';
}

/** Short pieces without leading zeros. A descriptor for each piece says which of the widths its values have. */
export interface SuppressedScheme {
  readonly arrangement: 'suppressed';
  /** A number of values, or as many as fit beside the descriptor in a word of so many bits. */
  readonly tokenizer: { readonly values: 1 | 2 | 4 } | { readonly word: 16 | 32 | 64 };
  readonly parameters: { readonly widths: readonly number[]; readonly per: 'value' | 'piece' };
  /** The descriptor is a number in front, a count of ones in front, or a flag on top of each byte. */
  readonly combiner: 'number' | 'unary' | 'flags';
}

/** A layout that has no variants. */
interface LayoutScheme {
  readonly arrangement: 'array' | 'packed' | 'dictionary' | 'bitmaps' | 'symbols';
}

export type Arrangement = Scheme['arrangement'];

/** The description of a format of one arrangement. */
export type SchemeOf<A extends Arrangement> = Scheme & { readonly arrangement: A };
