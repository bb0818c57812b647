import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import type { Utf8 } from '../internal/encodings/sequence.ts';
import { layoutOf } from './scratch.ts';
import { stageValues, VALUES } from './values.ts';

/** One store writes any symbol. */
export const MAX_SYMBOL_BYTES = 8;

/** A symbol in a table, where the shorter ones come first. While it is being learnt, it has the bytes that it would cover. */
export const SYMBOL = { bytes: 0, length: 8, gain: 12, size: 16 };

export const SYMBOL_HASH = { bits: 11, factor: 0x9e3779b1 };

/**
 * A symbol of three bytes or more: those bytes, the bits of a word that lie beyond them, its code and its length.
 * An unused candidate has the length 0.
 */
export const CANDIDATE = { bytes: 0, excessBits: 8, code: 9, length: 10, size: 16 };

/** The candidates that are tried at once, the longest first. If there are more, `next` is the offset of their bucket. */
export const BUCKET = { candidates: 2, next: 12, size: 2 * CANDIDATE.size };

/** Learning looks at about this much text. */
export const SAMPLE_BYTES = 2 ** 17;

/** A code stands for at least a byte. The rest is slack. */
const MAX_SAMPLE_CODES = SAMPLE_BYTES + GROUP_ROWS / 16;

/** In the counts, an escaped byte is a symbol too: 256 plus its value. */
export const COUNTED_SYMBOLS = 512;

export const OFFER_SLOT_BITS = 17;

/** Where the kernels have their data. It all lies before the staged values. */
export const SYMBOLS = layoutOf({
  table: 256 * SYMBOL.size,
  /** For each two bytes, the code of their symbol, or else that of the first byte. Then the code of each byte. */
  byPair: 2 ** 16,
  byByte: 256,
  /** The length of each code. An escape counts as a symbol of one byte. */
  lengths: 256,
  /** A bucket for each hash of three bytes, and then those that full ones lead to. */
  buckets: BUCKET.size * (2 ** SYMBOL_HASH.bits + 256 / BUCKET.candidates),
  /** Where the codes of each text end. */
  ends: 4 * GROUP_ROWS,
  /** The uses of each symbol and of each two in a row, and a list of the pairs that have any. */
  singles: 4 * COUNTED_SYMBOLS,
  pairs: 4 * COUNTED_SYMBOLS ** 2,
  usedPairs: 4 * MAX_SAMPLE_CODES,
  /** A hash table of the symbols that are on offer for the next table, and how many of them each bucket has taken. */
  slots: 4 * 2 ** OFFER_SLOT_BITS,
  bucketSizes: 2 ** SYMBOL_HASH.bits,
  offers: SYMBOL.size * (COUNTED_SYMBOLS + MAX_SAMPLE_CODES / 2),
});

export interface SymbolKernels {
  /** Fills the lookup tables for the first `count` symbols. Tells whether any bucket leads to another. */
  index_symbols(count: number): number;
  /** Encodes at most `longest` bytes of each value to the address `out`, and returns the size of all the codes. */
  encode_symbols(count: number, longest: number, out: number, isChained: number): number;
  /** Stages the texts whose codes lie at an address, and end at the staged bounds. Returns their size. */
  decode_symbols(count: number, codes: number): number;
  /** Counts the uses of symbols among the codes of some values, and returns how many pairs have any. */
  count_symbols(count: number, codes: number): number;
  /** Replaces the table by the best for the counts, which it clears. Returns how many symbols it has. */
  choose_symbols(pairs: number): number;
}

/** Texts in the kernels' memory. It serves, and its results hold, until another kernel runs. */
export class StagedTexts {
  private readonly bench: ReturnType<typeof stageValues>;
  private readonly count: number;
  private isCounting = false;
  private readonly size: number;

  constructor({ bytes, bounds }: Utf8) {
    this.size = bytes.length;
    this.count = bounds.length - 1;
    this.bench = stageValues(bytes, bounds, 2 * bytes.length);
  }

  /** The codes for the symbols of a table, and where those of each text end. */
  encode(table: Int32Array): { codes: Uint8Array; ends: Int32Array } {
    const { kernels, bytes, words, extra } = this.bench;
    words.set(table, SYMBOLS.table / 4);
    bytes.fill(0, SYMBOLS.buckets, SYMBOLS.ends);
    const isChained = kernels.index_symbols(table.byteLength / SYMBOL.size);
    const size = kernels.encode_symbols(this.count, this.size, extra, isChained);
    return {
      codes: bytes.subarray(extra, extra + size),
      ends: words.subarray(SYMBOLS.ends / 4).subarray(0, this.count),
    };
  }

  /** The most useful of the symbols that were last used on a sample, and of their concatenations. */
  nextTable(): Int32Array {
    const { kernels, bytes, words, extra } = this.bench;
    bytes.fill(0, this.isCounting ? SYMBOLS.slots : SYMBOLS.singles, SYMBOLS.offers);
    this.isCounting = true;
    const count = kernels.choose_symbols(kernels.count_symbols(this.count, extra));
    return words.slice(SYMBOLS.table / 4, (SYMBOLS.table + count * SYMBOL.size) / 4);
  }
}

/** What `hashTexts` gives for the texts that some codes stand for. The table has all 256 records. */
export function hashSymbols(table: Int32Array, codes: Uint8Array, ends: Float64Array): Int32Array {
  const room = MAX_SYMBOL_BYTES * codes.length;
  const { kernels, bytes, words, extra } = stageValues(new Uint8Array(0), new Uint32Array(1), room + codes.length);
  bytes.set(codes, extra + room);
  words.set(ends, VALUES.bounds / 4 + 1);
  words.set(table, SYMBOLS.table / 4);
  kernels.decode_symbols(ends.length, extra + room);
  return words.subarray(VALUES.hashes / 4, VALUES.hashes / 4 + kernels.hash_texts(ends.length));
}
