import type { FormatElement } from '../format.ts';
import type { Datum } from '../scalar.ts';
import type { NestedCoded } from './nested.ts';
import type { Pinnable } from './pinnable.ts';
import type { NameOf } from './schemes.ts';

/** Rows in a full row group. A row's number within its group fits 16 bits. */
export const GROUP_ROWS = 65_536;

/** Rows that stay in the nearest cache when they are decoded together. */
export const VECTOR_ROWS = 1024;

/** Readers may run on to the next multiple of this many values, so packed data and bitmaps are zero up to there. */
export const PADDED_ROWS = 64;

/** The number of values that an array of `count` must have room for. */
export const padded = (count: number): number => Math.ceil(count / PADDED_ROWS) * PADDED_ROWS;

/**
 * A sequence of values in memory: a `Format` together with its parameters. `offset` counts bytes from the start of
 * the segment's block, so that the block can move. All is little-endian. Under a NULL lies a filler: empty text, or
 * one of the segment's own values, or zero if it has none.
 */
export type Encoded =
  | Plain
  | BitPacked
  | Mapped
  | Framed
  | RunLength
  | RunBitmap
  | Suppressed
  | Partitioned
  | BitVectors
  | DictionaryCoded
  | SymbolCoded
  | NestedCoded;

/**
 * The root of a *paged* segment. Its block is filled from a file's pages when a scan first asks for it, on that scan's
 * thread. Its text stays in the pages, so each value is a *span*: an address and a length, in 32 bits each.
 */
interface MaybePaged {
  readonly paged?: true;
}

export const isPaged = (encoded: Encoded): boolean => 'paged' in encoded;

/**
 * An array of elements, padded like packed data. Text is `count + 1` unsigned 32-bit offsets, counted from the
 * first of them, and then the UTF-8 bytes: value `i` lies between offsets `i` and `i + 1`.
 */
export interface Plain extends MaybePaged {
  readonly kind: 'plain';
  readonly element: FormatElement;
  readonly offset: number;
}

/** Unsigned codes of 1 to 53 bits, end to end: code `i` starts at bit `i × width`. */
export interface BitPacked extends MaybePaged {
  readonly kind: 'bitpack';
  readonly width: number;
  readonly offset: number;
}

/** Rows that ascend, each with a value. The last is the sequence's last row. */
export interface RowList {
  readonly runs: number;
  readonly values: Encoded;
  readonly ends: Encoded;
}

/**
 * Value `i` follows from `codes[i]` and the parameter, or from the parameter alone. With a split, the listed rows have
 * their listed values instead. The list ends in one entry more than there are exceptions, so it is never empty.
 */
export interface Mapped extends Partial<RowList>, MaybePaged {
  readonly kind: NameOf<'mapped'>;
  /** The value that is left out, the base that is subtracted, or the factor that makes integers of doubles. */
  readonly parameter: number | bigint;
  readonly codes?: Encoded;
}

/**
 * Value `i` is `codes[i]` plus its piece's base, or plus value `i - 1`. In the second case a piece's first value is its
 * base, and has a filler for a code. A split lists its rows as that of {@link Mapped} does.
 */
export interface Framed extends Partial<RowList> {
  readonly kind: NameOf<'framed'>;
  readonly codes: Encoded;
  readonly bases: Encoded;
}

/** Run `r` repeats `values[r]` up to and including row `ends[r]`. */
export interface RunLength extends RowList {
  readonly kind: 'rle';
}

/** The bytes for 64 rows of a {@link RunBitmap}. */
export const RUN_WORD_BYTES = 10;

/**
 * For each 64 rows, a word with a bit for each row that starts a run, other than row 0, and then the number of such
 * bits in all earlier words, in 16 bits. The last value is repeated until there is a multiple of eight.
 */
export interface RunBitmap {
  readonly kind: 'rle_bitmap';
  readonly runs: number;
  readonly values: Encoded;
  readonly offset: number;
}

/** A 32-bit offset for each stride, counted from the first of them, and then the pieces. Zeros fill the last stride. */
export interface Suppressed {
  readonly kind: NameOf<'suppressed'>;
  readonly offset: number;
}

/** Integers below 2^16, in classes by their frequency. `frequency-classes.ts` gives the layout. */
export interface Partitioned {
  readonly kind: 'freq';
  readonly offset: number;
}

/** The distinct values as a plain array at `entries`. For each 64 rows, a word for each of them that marks its rows. */
export interface BitVectors {
  readonly kind: 'bitvector';
  readonly element: FormatElement;
  readonly distinct: number;
  readonly entries: number;
  readonly offset: number;
}

/** The code that says that the next byte stands for itself. */
export const ESCAPE = 255;

/**
 * Text as one-byte codes for symbols, always for the longest symbol that matches. The codes of value `i` stop
 * `ends[i]` bytes after `offset`. An entry of the dictionary has 1 to 8 bytes in its low 64 bits, and their number above.
 */
export interface SymbolCoded {
  readonly kind: 'fsst';
  readonly dictionary: Dictionary;
  /** The bytes of codes for each byte of text, in the sample from which the symbols were learnt. */
  readonly ratio: number;
  /** A scan is to yield each text's codes in its place. Nothing that is stored has this. */
  readonly asCodes?: true;
  readonly offset: number;
  readonly ends: Encoded;
}

/** Value `i` is entry `codes[i]` of the dictionary. Only the root of a tree may be of this kind. */
export interface DictionaryCoded extends MaybePaged {
  readonly kind: 'dict';
  readonly element: FormatElement;
  readonly dictionary: Dictionary;
  /** Given if it is paged. Its entries then have no order, and the last is the filler under all NULLs. */
  readonly entryCount?: number;
  readonly codes: Encoded;
}

/** Distinct values in ascending order, as a plain array at the start of a block that segments can share. */
export interface Dictionary {
  readonly block: Pinnable;
  /** The same values, for planning and for the interpreter. There is at least one. */
  values(): ArrayLike<Datum>;
  /** The position of a value among them, or -1. Few entries are decoded to find it. */
  codeOf(value: Datum): number;
  /** Where `values` is dear: their number, and how many of them lie below a value. */
  readonly count?: number;
  countBelow?(value: Datum): number;
}
