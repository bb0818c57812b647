import { temporary } from '../../../memory/arena.ts';
import {
  type DecodingSource,
  type EncodedAs,
  type Encoding,
  type EncodingProposal,
  numbersAt,
  type ProposalOptions,
} from '../encoding.ts';
import { entriesAround, entriesAt, PENALTY_BITS_PER_ENTRY, proposeList } from '../modules/row-list.ts';
import { readMarkedRange, runBitmapBytes, runBitmapOf, runsAt } from '../modules/run-bitmap.ts';
import { counting, rowRange, type Selection } from '../selection.ts';
import type { Sequence } from '../sequence.ts';
import { findRuns } from '../sequences/find-runs.ts';
import { gather } from '../sequences/gather.ts';
import { spread } from '../sequences/structured.ts';

function listed(sequence: Sequence, { budget, recur }: ProposalOptions<'runs'>): EncodingProposal | undefined {
  const runs = findRuns(sequence, budget / PENALTY_BITS_PER_ENTRY);
  const list = runs && proposeList(runs, recur);
  return list && { cost: list.cost, write: (target) => ({ kind: 'rle', ...list.write(target) }) };
}

function marked(sequence: Sequence, { budget, recur }: ProposalOptions<'runs'>): EncodingProposal | undefined {
  const bitmapBits = 8 * runBitmapBytes(sequence.count);
  const found = findRuns(sequence, budget - bitmapBits);
  if (!found) return undefined;
  const runs = found.lastRows.length;
  const wholeOctets = temporary(Int32Array, 8 * Math.ceil(runs / 8)).fill(runs - 1);
  counting(wholeOctets.subarray(0, runs));
  const values = recur('values', gather(found.values, wholeOctets));
  return (
    values && {
      cost: values.cost + bitmapBits,
      write: (target) => ({
        kind: 'rle_bitmap',
        runs,
        values: values.write(target),
        offset: target.append(runBitmapOf(found.lastRows)),
      }),
    }
  );
}

const runsOf = (encoded: EncodedAs<'runs'>, rows: Selection, source: DecodingSource): Selection =>
  encoded.kind === 'rle' ? entriesAt(encoded, rows, source) : runsAt(encoded, rows, source.view);

/** Runs of equal numbers, each stored once. */
export const runs: Encoding<'runs'> = {
  propose: (sequence, terms) => (terms.scheme.combiner === 'list' ? listed : marked)(sequence, terms),
  readNumbers(encoded, rows, out, source) {
    if (encoded.kind === 'rle_bitmap' && !rows.picks) return readMarkedRange(encoded, rows, out, source);
    const around = encoded.kind === 'rle' && !rows.picks && entriesAround(encoded, rows, source);
    if (!around) return source.numbers(encoded.values, runsOf(encoded, rows, source), out);
    const [firstRun, lastRows] = around;
    const values = numbersAt(source, encoded.values, rowRange(firstRun, lastRows.length));
    spread(values, lastRows, rows.first, out.subarray(0, rows.count));
  },
  readBigints: (encoded, rows, out, source) => source.bigints(encoded.values, runsOf(encoded, rows, source), out),
  packedCodes(encoded, of) {
    if (encoded.kind === 'rle') return undefined;
    const packed = of(encoded.values);
    return packed && packed.runStarts === undefined ? { ...packed, runStarts: encoded.offset } : undefined;
  },
};
