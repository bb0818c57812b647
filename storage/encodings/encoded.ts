import type { Element } from '../../ir/format.ts';
import type { Datum } from '../../ir/scalar.ts';
import type { Block } from '../block.ts';

/** Rows in a full row group. A row's number within its group fits 16 bits. */
export const GROUP_ROWS = 65_536;

/** Rows that the engines handle at a time. */
export const VECTOR_ROWS = 1024;

/** Readers may run on to the next multiple of this many values, so packed data and bitmaps are zero up to there. */
export const PADDED_ROWS = 64;

/** The widest bit-packed code: a JavaScript number holds it, and one unaligned 64-bit load fetches it. */
export const MAX_PACKED_WIDTH = 53;

/** A delta sequence stores every 64th value whole, so that reading one row never sums more deltas than that. */
export const DELTA_STRIDE = 64;

/**
 * A sequence of values in memory: a `Format` together with its parameters. `offset` counts bytes from the start of
 * the segment's block, so that the block can move. All is little-endian. Under a NULL lies a filler: empty text, or
 * one of the segment's own numbers, or zero if it has none.
 */
export type Encoded = Plain | Constant | BitPacked | FrameOfReference | Delta | RunLength | DictionaryCoded;

/**
 * An array of elements, padded like packed data. Text is `count + 1` unsigned 32-bit offsets, counted from the
 * first of them, and then the UTF-8 bytes: value `i` lies between offsets `i` and `i + 1`.
 */
export interface Plain {
  readonly kind: 'plain';
  readonly element: Element;
  readonly offset: number;
}

/** One number, exact or float. Constant text is a dictionary with constant codes. */
export interface Constant {
  readonly kind: 'constant';
  readonly value: number | bigint;
}

/** Unsigned codes of 1 to {@link MAX_PACKED_WIDTH} bits, end to end: code `i` starts at bit `i × width`. */
export interface BitPacked {
  readonly kind: 'bitpack';
  readonly width: number;
  readonly offset: number;
}

/** Value `i` is `base + offsets[i]`, and no offset is negative. */
export interface FrameOfReference {
  readonly kind: 'for';
  readonly base: bigint;
  readonly offsets: Encoded;
}

/**
 * Value `i` is `anchors[i / DELTA_STRIDE]` where that divides, else `value[i - 1] + deltas[i]`.
 * At an anchor, `deltas` holds a filler.
 */
export interface Delta {
  readonly kind: 'delta';
  readonly deltas: Encoded;
  readonly anchors: Encoded;
}

/** Run `r` repeats `values[r]` up to and including row `ends[r]`. */
export interface RunLength {
  readonly kind: 'rle';
  readonly runs: number;
  readonly values: Encoded;
  readonly ends: Encoded;
}

/** Value `i` is entry `codes[i]` of the dictionary. Only the root of a tree may be of this kind. */
export interface DictionaryCoded {
  readonly kind: 'dict';
  readonly element: Element;
  readonly dictionary: Dictionary;
  readonly codes: Encoded;
}

/** Distinct values in ascending order, as a plain array at the start of a block that segments can share. */
export interface Dictionary {
  readonly block: Block;
  /** The same values, for planning and for the interpreter. There is at least one. */
  values(): ArrayLike<Datum>;
}
