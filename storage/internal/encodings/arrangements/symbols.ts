import type { Dictionary, Encoded, SymbolCoded } from '../../../../ir/formats/encoded.ts';
import { MAX_SYMBOL_BYTES } from '../../../kernels/symbols.ts';
import { ArenaCache, temporaryCopy } from '../../../memory/arena.ts';
import { once } from '../../../once.ts';
import { decodeTexts } from '../../../utf8.ts';
import { storeDictionary } from '../dictionary-entries.ts';
import { type DecodingSource, type Encoding, type EncodingProposal, numbersAt, type Recur } from '../encoding.ts';
import { pickedRows, rowAt, type Selection } from '../selection.ts';
import { integersOf, type Texts, type Utf8, wideIntegersOf } from '../sequence.ts';
import { sampleOf } from '../sequences/gather.ts';
import { learnSymbols, ratioOn } from '../symbols/learn.ts';
import { entryOf, type SymbolTable, symbolTableOf } from '../symbols/symbol-table.ts';

/** A full table. */
const TABLE_BITS = 255 * 128;

/** Learning takes milliseconds, so less text than this is left plain. */
const MIN_BITS = 8 * TABLE_BITS;

/** A column keeps its symbols while they do at most this much worse than on the sample from which they were learnt. */
const TOLERANCE = 1.1;

function tableFor(
  texts: Texts,
  previous: Encoded | undefined,
): { table: SymbolTable; ratio: number; shared?: Dictionary } {
  const sample = sampleOf(texts);
  if (previous?.kind !== 'fsst') return learnSymbols(sample);
  const { dictionary, ratio } = previous;
  const table = symbolTableOf(dictionary);
  const suits = ratio < 1 && ratioOn(sample, table) <= TOLERANCE * ratio;
  return suits ? { table, ratio, shared: dictionary } : learnSymbols(sample);
}

function encodeAll(texts: Texts, table: SymbolTable) {
  const { codes, ends } = table.encode(texts);
  return { codes: temporaryCopy(Uint8Array, codes), ends: integersOf(temporaryCopy(Float64Array, ends)) };
}

function plan(texts: Texts, previous: Encoded | undefined) {
  const symbols = tableFor(texts, previous);
  return { ...symbols, encoded: once(() => encodeAll(texts, symbols.table)) };
}

/** The choice of a format asks more than once. */
const knownPlans = new ArenaCache<Texts, ReturnType<typeof plan>>();

/** Text that is in codes already keeps them, and their table. */
function copied(
  { bytes, bounds }: Texts,
  table: NonNullable<Texts['symbols']>,
  recur: Recur,
): EncodingProposal | undefined {
  const ends = recur('ends', integersOf(new Float64Array(bounds.subarray(1))));
  return (
    ends && {
      cost: 8 * bytes.length + ends.cost,
      write: (target) => ({ kind: 'fsst', ...table, offset: target.append(bytes), ends: ends.write(target) }),
    }
  );
}

/** Text as codes for frequent strings of bytes. Any one value can be decoded alone. */
export const symbols: Encoding<'symbols'> = {
  propose(sequence, { budget, previous, recur }) {
    if (sequence.kind === 'texts' && sequence.symbols) return copied(sequence, sequence.symbols, recur);
    if (sequence.kind !== 'texts' || budget < MIN_BITS) return undefined;
    const planned = knownPlans.get(sequence) ?? plan(sequence, previous);
    knownPlans.set(sequence, planned);
    const { table, ratio, shared, encoded } = planned;
    if (8 * ratio * sequence.bytes.length >= budget) return undefined;
    const { codes } = encoded();
    const ends = recur('ends', encoded().ends);
    if (!ends) return undefined;
    return {
      cost: 8 * codes.length + ends.cost + (shared ? 0 : TABLE_BITS),
      write: (target) => ({
        kind: 'fsst',
        dictionary: shared ?? storeDictionary(wideIntegersOf(table.symbols.map(entryOf)), 'i128', target),
        ratio,
        offset: target.append(codes),
        ends: ends.write(target),
      }),
    };
  },
  readUtf8,
  readTexts(encoded, rows, out, source) {
    const { bytes, bounds } = readUtf8(encoded, rows, source);
    decodeTexts(bytes, bounds, out);
  },
};

function readUtf8({ dictionary, offset, ends }: SymbolCoded, rows: Selection, source: DecodingSource): Utf8 {
  const stops = numbersAt(source, ends, rows);
  const starts = startsOf(rows, stops, (before) => numbersAt(source, ends, before));
  const text = new DataView(new ArrayBuffer(MAX_SYMBOL_BYTES * lengthBetween(starts, stops)));
  const bounds = decodeRows(symbolTableOf(dictionary), source.view, offset, starts, stops, text);
  return { bytes: new Uint8Array(text.buffer, 0, bounds[rows.count]), bounds };
}

/** A row's codes start where those of the row before it stop. */
function startsOf(rows: Selection, stops: Float64Array, stopsAt: (rows: Selection) => Float64Array): Float64Array {
  const before = (rows.picks ? new Int32Array(rows.count) : new Int32Array(1)).map((_, i) =>
    Math.max(0, rowAt(rows, i) - 1),
  );
  const starts = new Float64Array(rows.count + 1);
  if (!rows.picks) starts.set(stops, 1);
  starts.set(stopsAt(pickedRows(before)));
  for (let i = 0; i < before.length && rowAt(rows, i) === 0; i++) starts[i] = 0;
  return starts;
}

function lengthBetween(starts: Float64Array, stops: Float64Array): number {
  let length = 0;
  for (let i = 0; i < stops.length; i++) length += stops[i] - starts[i];
  return length;
}

function decodeRows(
  table: SymbolTable,
  codes: DataView,
  offset: number,
  starts: Float64Array,
  stops: Float64Array,
  text: DataView,
): Uint32Array {
  const bounds = new Uint32Array(stops.length + 1);
  for (let i = 0; i < stops.length; i++)
    bounds[i + 1] = table.decode(codes, (offset + starts[i]) | 0, (offset + stops[i]) | 0, text, bounds[i]);
  return bounds;
}
