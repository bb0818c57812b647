import { SAMPLE_BYTES, StagedTexts } from '../../../kernels/symbols.ts';
import type { Texts, Utf8 } from '../sequence.ts';
import { SymbolTable } from './symbol-table.ts';

/** Between these, the learning ends with the first round that gains less than `MIN_GAIN`. */
const [MIN_ROUNDS, MAX_ROUNDS] = [7, 12];
const MIN_GAIN = 0.005;

/** No one text is more of a sample than this. */
const MAX_PIECE_BYTES = 1024;

/**
 * As much of a sample as learning looks at. It leaves out whole texts, since the starts of all would say nothing of what
 * follows. The pieces of long texts begin at different places.
 */
function thinned({ count, bounds, bytes }: Texts): Utf8 {
  const sizeOf = (i: number) => Math.min(MAX_PIECE_BYTES, bounds[i + 1] - bounds[i]);
  let total = 0;
  for (let i = 0; i < count; i++) total += sizeOf(i);
  const kept = new Uint8Array(Math.min(total, SAMPLE_BYTES));
  const ends = [0];
  for (let i = 0, seen = 0, end = 0; i < count; i++) {
    const size = sizeOf(i);
    const isDue = end * total <= seen * kept.length && end + size <= kept.length;
    seen += size;
    if (!isDue) continue;
    const start = bounds[i] + ((i * MAX_PIECE_BYTES) % (bounds[i + 1] - bounds[i] - size + 1));
    kept.set(bytes.subarray(start, start + size), end);
    end += size;
    ends.push(end);
  }
  return { bytes: kept.subarray(0, ends[ends.length - 1]), bounds: Uint32Array.from(ends) };
}

/** Stages a sample. `ratioOf` gives the bytes of codes for each byte of text. */
function staged(sample: Texts) {
  const pieces = thinned(sample);
  const texts = new StagedTexts(pieces);
  return { texts, ratioOf: (table: Int32Array) => (texts.encode(table).codes.length + 1) / (pieces.bytes.length + 1) };
}

/** The bytes of codes for each byte of a sample's text. */
export const ratioOn = (sample: Texts, { records }: SymbolTable): number => staged(sample).ratioOf(records);

/**
 * Learns symbols as FSST does (Boncz, Neumann and Leis, 2020). Each round encodes the sample with the symbols so far,
 * and keeps the most useful of them and of their concatenations.
 */
export function learnSymbols(sample: Texts): { table: SymbolTable; ratio: number } {
  const { texts, ratioOf } = staged(sample);
  let best = { records: new SymbolTable([' ']).records, ratio: Infinity };
  for (let round = 1, { records } = best; ; round++, records = texts.nextTable()) {
    const ratio = ratioOf(records);
    const hasLevelled = round >= MIN_ROUNDS && ratio > (1 - MIN_GAIN) * best.ratio;
    if (ratio < best.ratio) best = { records, ratio };
    if (hasLevelled || round === MAX_ROUNDS) return { table: SymbolTable.of(best.records), ratio: best.ratio };
  }
}
