/**
 * A format as `defineFormat` takes it: an arrangement, and the modules that fill its places. `docs/compression.md`
 * has examples, and says which modules go together.
 */
export type FormatDescription = MappedDescription | FramedDescription | RunsDescription | SuppressedDescription;

/** The sequences that a format hands to other formats, its parts. */
export type PartName = 'codes' | 'bases' | 'values' | 'ends';

/** For a part, the names of the built-in formats among which the encoder chooses, unless `COMPRESSION` names one. */
export type Recursion = { readonly [Part in PartName]?: readonly string[] };

/** One parameter for the whole sequence, and an encoder that maps each value to an integer code with its help. */
export interface MappedDescription {
  readonly arrangement: 'mapped';
  readonly parameters: 'first' | 'commonest' | 'minimum' | 'window' | 'exponent' | 'none';
  readonly encoder: 'omit' | 'subtract' | 'scale' | 'narrow';
  /** Values that have no code go to the part `values`, and their rows to `ends`. Otherwise they rule the format out. */
  readonly split?: boolean;
  readonly recursion?: Recursion;
}

/**
 * Frames of equal length, each with a base. A code is a value less the frame's minimum, less the start of the window
 * that holds most of the frame, or less the previous value.
 */
export interface FramedDescription {
  readonly arrangement: 'framed';
  /** A power of two, from 16 to 1,024. */
  readonly tokenizer: { readonly values: number };
  readonly parameters: 'minimum' | 'window' | 'previous';
  /** Values that lie far from their frame's base go to the part `values`, and their rows to `ends`. */
  readonly split?: boolean;
  readonly recursion?: Recursion;
}

/** Runs of equal values, each stored once. The combiner marks their borders with row numbers, or with a bit a row. */
export interface RunsDescription {
  readonly arrangement: 'runs';
  readonly combiner: 'list' | 'bitmap';
  readonly recursion?: Recursion;
}

/** Short pieces without leading zeros. A descriptor for each piece says which of the widths its values have. */
export interface SuppressedDescription {
  readonly arrangement: 'suppressed';
  /** A number of values, or as many as fit beside the descriptor in a word of so many bits. */
  readonly tokenizer: { readonly values: 1 | 2 | 4 } | { readonly word: 16 | 32 | 64 };
  /** The widths in bits, ascending, and whether each value has its own. */
  readonly parameters: { readonly widths: readonly number[]; readonly per: 'value' | 'piece' };
  /** The descriptor is a number in front, a count of ones in front, or a flag on top of each byte. */
  readonly combiner: 'number' | 'unary' | 'flags';
}
