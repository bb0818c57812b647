import { SAMPLE_BYTES, StagedTexts } from '../../../kernels/symbols.ts';
import type { Texts } from '../sequence.ts';
import { SymbolTable } from './symbol-table.ts';

/** Between these, the learning ends with the first round that gains less than `MIN_GAIN`. */
const [MIN_ROUNDS, MAX_ROUNDS] = [7, 12];
const MIN_GAIN = 0.005;

/** Stages a sample, with its long values cut short. `ratioOf` gives the bytes of codes for each byte of text. */
function staged(sample: Texts) {
  const { count, bounds } = sample;
  const longest = Math.ceil(SAMPLE_BYTES / count);
  let size = 1;
  for (let i = 0; i < count; i++) size += Math.min(longest, bounds[i + 1] - bounds[i]);
  const texts = new StagedTexts(sample, longest);
  return { texts, ratioOf: (table: Int32Array) => (texts.encode(table).codes.length + 1) / size };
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
