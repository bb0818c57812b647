import { ESCAPE } from '../../ir/formats/encoded.ts';

export const SYMBOL_HASH = { bits: 11, factor: 0x9e3779b1 };

/**
 * A symbol of three bytes or more: those bytes, the bits of a word that lie beyond them, its code and its length.
 * An unused candidate has the length 0.
 */
export const CANDIDATE = { bytes: 0, excessBits: 8, code: 9, length: 10, size: 16 };

/** The candidates that are tried at once, the longest first. If there are more, `next` is the offset of their bucket. */
export const BUCKET = { candidates: 2, next: 12, size: 2 * CANDIDATE.size };

/** The tables from which `encode_symbols` finds the longest symbol. */
export const LOOKUP = {
  /** For each two bytes, the code of their symbol, or else that of the first byte. Then the code of each byte. */
  byPair: 0,
  byByte: 2 ** 16,
  /** The length of each code. An escape counts as a symbol of one byte. */
  lengths: 2 ** 16 + 256,
  /** A bucket for each hash of three bytes, and then those that full ones lead to. */
  buckets: 2 ** 16 + 512,
  end: 2 ** 16 + 512 + BUCKET.size * (2 ** SYMBOL_HASH.bits + 256 / BUCKET.candidates),
};

/** The number of the bucket for a symbol of three bytes or more. */
export function bucketOf(symbol: string): number {
  const start = (symbol.charCodeAt(0) << 8) | (symbol.charCodeAt(1) << 16) | (symbol.charCodeAt(2) << 24);
  return Math.imul(start, SYMBOL_HASH.factor) >>> (32 - SYMBOL_HASH.bits);
}

/** The {@link LOOKUP} for symbols that are ordered by length. */
export function lookupOf(symbols: readonly string[]): Uint8Array {
  const tables = new Uint8Array(LOOKUP.end).fill(ESCAPE, LOOKUP.byByte, LOOKUP.lengths);
  tables[LOOKUP.lengths + ESCAPE] = 1;
  for (const [code, symbol] of symbols.entries()) {
    tables[LOOKUP.lengths + code] = symbol.length;
    if (symbol.length === 1) tables[LOOKUP.byByte + symbol.charCodeAt(0)] = code;
  }
  for (let second = 0; second < 256; second++) {
    tables.copyWithin(LOOKUP.byPair + 256 * second, LOOKUP.byByte, LOOKUP.lengths);
  }
  for (const [code, symbol] of symbols.entries()) {
    if (symbol.length === 2) tables[LOOKUP.byPair + symbol.charCodeAt(0) + 256 * symbol.charCodeAt(1)] = code;
  }
  fillBuckets(symbols, tables.subarray(LOOKUP.buckets));
  return tables;
}

function fillBuckets(symbols: readonly string[], buckets: Uint8Array): void {
  const links = new Int32Array(buckets.buffer, buckets.byteOffset + BUCKET.next);
  const isFull = (bucket: number) => buckets[bucket + BUCKET.size - CANDIDATE.size + CANDIDATE.length] > 0;
  let added = 2 ** SYMBOL_HASH.bits;
  for (let code = symbols.length - 1; code >= 0 && symbols[code].length > 2; code--) {
    const symbol = symbols[code];
    let at = BUCKET.size * bucketOf(symbol);
    while (isFull(at)) at = links[at / 4] ||= BUCKET.size * added++;
    while (buckets[at + CANDIDATE.length] > 0) at += CANDIDATE.size;
    for (let i = 0; i < symbol.length; i++) buckets[at + CANDIDATE.bytes + i] = symbol.charCodeAt(i);
    buckets[at + CANDIDATE.excessBits] = 64 - 8 * symbol.length;
    buckets[at + CANDIDATE.code] = code;
    buckets[at + CANDIDATE.length] = symbol.length;
  }
}
