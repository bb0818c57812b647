import { ESCAPE } from '../../../../ir/formats/encoded.ts';
import { BUCKET, bucketOf } from '../../../kernels/symbol-lookup.ts';
import type { Texts } from '../sequence.ts';
import { entryOf, MAX_SYMBOL_BYTES, SymbolTable } from './symbol-table.ts';

/** Between these, the learning ends with the first round that gains less than `MIN_GAIN`. */
const [MIN_ROUNDS, MAX_ROUNDS] = [7, 12];
const MIN_GAIN = 0.005;

/** Long values are cut short to stay within this. */
const MAX_SAMPLE_BYTES = 2 ** 17;

/** A byte without a symbol costs an escape wherever no longer symbol fits, so single bytes are favoured. */
const SINGLE_BYTE_WEIGHT = 3;

/** Encodes a sample, and shows the codes to a tally. Returns the bytes of codes for each byte of text. */
export function ratioOn(sample: Texts, table: SymbolTable, tally?: SymbolCounts): number {
  const { count, bounds } = sample;
  const longest = Math.ceil(MAX_SAMPLE_BYTES / count);
  const { codes, ends } = table.encode(sample, longest);
  let before = 1;
  for (let i = 0; i < count; i++) {
    before += Math.min(longest, bounds[i + 1] - bounds[i]);
    tally?.add(codes, i > 0 ? ends[i - 1] : 0, ends[i]);
  }
  return (codes.length + 1) / before;
}

/** Counts the uses of each symbol and of each two in a row. An escaped byte counts as symbol 256 and up. */
class SymbolCounts {
  private readonly singles = new Int32Array(512);
  private readonly pairs = new Int32Array(512 * 512);
  /** Those that have been used. */
  private usedPairs: number[] = [];

  add(codes: Uint8Array, start: number, end: number): void {
    for (let at = start, previous = -1; at < end; at++) {
      const symbol = codes[at] === ESCAPE ? 256 + codes[++at] : codes[at];
      this.singles[symbol]++;
      const pair = 512 * previous + symbol;
      if (previous >= 0 && this.pairs[pair]++ === 0) this.usedPairs.push(pair);
      previous = symbol;
    }
  }

  clear(): void {
    this.singles.fill(0);
    for (const pair of this.usedPairs) this.pairs[pair] = 0;
    this.usedPairs = [];
  }

  /** The candidates that would cover the most bytes. */
  best({ symbols }: SymbolTable): SymbolTable {
    const textOf = (symbol: number): string => symbols[symbol] ?? String.fromCharCode(symbol & 255);
    const gains = new Map([[' ', 0]]);
    const offer = (text: string, uses: number) =>
      gains.set(text, (gains.get(text) ?? 0) + uses * (text.length > 1 ? text.length : SINGLE_BYTE_WEIGHT));
    for (const [symbol, uses] of this.singles.entries()) if (uses > 0) offer(textOf(symbol), uses);
    for (const pair of this.usedPairs) {
      const uses = this.pairs[pair];
      const first = textOf(pair >> 9);
      if (uses > 1 && first.length < MAX_SYMBOL_BYTES)
        offer((first + textOf(pair & 511)).slice(0, MAX_SYMBOL_BYTES), uses);
    }
    const ranked = [...gains].sort((a, b) => b[1] - a[1]).map(([text]) => text);
    const entries = quickToFind(ranked).map((text) => ({ text, entry: entryOf(text) }));
    return new SymbolTable(entries.sort((a, b) => (a.entry < b.entry ? -1 : 1)).map(({ text }) => text));
  }
}

/** A table's worth of the first candidates, without those that would overfill a bucket of the encoder. */
function quickToFind(candidates: readonly string[]): string[] {
  const [chosen, sizes] = [[] as string[], new Map<number, number>()];
  for (const text of candidates) {
    if (text.length > 2) {
      const size = sizes.get(bucketOf(text)) ?? 0;
      if (size === BUCKET.candidates) continue;
      sizes.set(bucketOf(text), size + 1);
    }
    if (chosen.push(text) === ESCAPE) break;
  }
  return chosen;
}

/**
 * Learns symbols as FSST does (Boncz, Neumann and Leis, 2020). Each round encodes the sample with the symbols so far,
 * and keeps the most useful of them and of their concatenations.
 */
export function learnSymbols(sample: Texts): { table: SymbolTable; ratio: number } {
  let best = { table: new SymbolTable([' ']), ratio: Infinity };
  const tally = new SymbolCounts();
  for (let round = 1, { table } = best; ; round++, table = tally.best(table)) {
    tally.clear();
    const ratio = ratioOn(sample, table, tally);
    const hasLevelled = round >= MIN_ROUNDS && ratio > (1 - MIN_GAIN) * best.ratio;
    if (ratio < best.ratio) best = { table, ratio };
    if (hasLevelled || round === MAX_ROUNDS) return best;
  }
}
