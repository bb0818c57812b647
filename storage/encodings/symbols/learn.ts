import { ESCAPE } from '../encoded.ts';
import type { Texts } from '../sequence.ts';
import { entryOf, MAX_SYMBOL_BYTES, readable, SymbolTable } from './symbol-table.ts';

const ROUNDS = 12;

/** Long values are cut short to stay within this. */
const MAX_SAMPLE_BYTES = 2 ** 17;

/** A byte without a symbol costs an escape wherever no longer symbol fits, so single bytes are favoured. */
const SINGLE_BYTE_WEIGHT = 3;

/** Encodes a sample, and shows each value's codes to a visitor. Returns the bytes of codes for each byte of text. */
export function ratioOn(sample: Texts, table: SymbolTable, visit?: (codes: Uint8Array) => void): number {
  const longest = Math.ceil(MAX_SAMPLE_BYTES / sample.count);
  const [text, codes] = [readable(sample.bytes), new Uint8Array(2 * longest)];
  let [before, after] = [1, 1];
  for (let i = 0; i < sample.count; i++) {
    const length = Math.min(longest, sample.bounds[i + 1] - sample.bounds[i]);
    const size = table.encode(text, sample.bounds[i], sample.bounds[i] + length, codes, 0);
    visit?.(codes.subarray(0, size));
    before += length;
    after += size;
  }
  return after / before;
}

/** Counts the uses of each symbol and of each two in a row. An escaped byte counts as symbol 256 and up. */
class Tally {
  private readonly singles = new Int32Array(512);
  private readonly pairs = new Map<number, number>();

  add(codes: Uint8Array): void {
    for (let at = 0, previous = -1; at < codes.length; at++) {
      const symbol = codes[at] === ESCAPE ? 256 + codes[++at] : codes[at];
      this.singles[symbol]++;
      const pair = 512 * previous + symbol;
      if (previous >= 0) this.pairs.set(pair, (this.pairs.get(pair) ?? 0) + 1);
      previous = symbol;
    }
  }

  /** The candidates that would cover the most bytes. */
  best({ symbols }: SymbolTable): SymbolTable {
    const textOf = (symbol: number): string => symbols[symbol] ?? String.fromCharCode(symbol & 255);
    const gains = new Map([[' ', 0]]);
    const offer = (text: string, uses: number) =>
      gains.set(text, (gains.get(text) ?? 0) + uses * (text.length > 1 ? text.length : SINGLE_BYTE_WEIGHT));
    for (const [symbol, uses] of this.singles.entries()) if (uses > 0) offer(textOf(symbol), uses);
    for (const [pair, uses] of this.pairs) {
      const first = textOf(pair >> 9);
      if (uses > 1 && first.length < MAX_SYMBOL_BYTES)
        offer((first + textOf(pair & 511)).slice(0, MAX_SYMBOL_BYTES), uses);
    }
    const chosen = [...gains].sort((a, b) => b[1] - a[1]).slice(0, ESCAPE);
    const entries = chosen.map(([text]) => ({ text, entry: entryOf(text) }));
    return new SymbolTable(entries.sort((a, b) => (a.entry < b.entry ? -1 : 1)).map(({ text }) => text));
  }
}

/**
 * Learns symbols as FSST does (Boncz, Neumann and Leis, 2020). Each round encodes the sample with the symbols so far,
 * and keeps the most useful of them and of their concatenations.
 */
export function learnSymbols(sample: Texts): { table: SymbolTable; ratio: number } {
  let table = new SymbolTable([' ']);
  let best = { table, ratio: Infinity };
  for (let round = 0; round < ROUNDS; round++) {
    const tally = new Tally();
    const ratio = ratioOn(sample, table, (codes) => tally.add(codes));
    if (ratio < best.ratio) best = { table, ratio };
    table = tally.best(table);
  }
  return best;
}
