import { lowerBound } from '../../../../ir/scalar.ts';
import { once } from '../../../once.ts';
import {
  type Coding,
  derivedIntegers,
  type Integers,
  inLimbs,
  type LookupTable,
  type Runs,
  type Sequence,
  type Structure,
  streamed,
} from '../sequence.ts';
import { gatherTexts } from './gather.ts';
import { gatherLimbs } from './limbs.ts';

// Sequences that stay in the form of runs or of codes. Their rows are spelled out only for an encoder that needs them.

const UNSTRUCTURED: Structure = { runs: undefined, coding: undefined, packing: undefined };

/** Row `i` is `entries[positions[i]]`, and every entry is used. */
function lookedUp(entries: Sequence, positions: Integers, structure: Structure): Sequence {
  const { count } = positions;
  if (entries.kind === 'wide') {
    const limbs = once(() => gatherLimbs(entries.limbs(), new Int32Array(positions.values())));
    return { ...entries, ...UNSTRUCTURED, ...structure, count, ...inLimbs(limbs) };
  }
  if (entries.kind === 'texts') {
    const texts = once(() => gatherTexts(entries, new Int32Array(positions.values())));
    return {
      kind: 'texts',
      count,
      ...structure,
      get bytes() {
        return texts().bytes;
      },
      get bounds() {
        return texts().bounds;
      },
    };
  }
  const stream = streamed(count, (first, out) => lookUp(entries.values(), 0, positions.window(first), out));
  return { ...entries, ...UNSTRUCTURED, ...structure, count, ...stream };
}

function lookUp(table: LookupTable, least: number, places: Float64Array, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = table[(places[i] - least) | 0];
}

/** The sequence that a coding stands for. */
export const fromCoding = (coding: Coding): Sequence => lookedUp(coding.entries, coding.codes, { coding });

/** The sequence that runs stand for. */
export function fromRuns(runs: Runs & { readonly values: Integers }): Integers;
export function fromRuns(runs: Runs): Sequence;
export function fromRuns(runs: Runs): Sequence {
  const { lastRows, values } = runs;
  const count = lastRows[lastRows.length - 1] + 1;
  if (values.kind === 'integers' || values.kind === 'doubles') {
    const stream = streamed(count, (first, out) => spread(values.values(), lastRows, first, out));
    return { ...values, ...UNSTRUCTURED, runs, count, ...stream };
  }
  const numbers = derivedIntegers(values.count, 0, values.count - 1, (first, out) => {
    for (let i = 0; i < out.length; i++) out[i] = first + i;
  });
  return lookedUp(values, fromRuns({ lastRows, values: numbers }), { runs });
}

/** Fills in the rows from `first` on with the values of their runs. */
export function spread(
  values: Float64Array,
  lastRows: Int32Array | Float64Array,
  first: number,
  out: Float64Array,
): void {
  for (let i = 0, run = lowerBound(lastRows, first); i < out.length; run++) {
    const end = Math.min(out.length, lastRows[run] + 1 - first);
    for (const value = values[run]; i < end; i++) out[i] = value;
  }
}

type MinMax = readonly [min: number, max: number];

/** The entries of a table in the places that integers give, counted from `least`. A run takes one lookup. */
export function translate(source: Integers, table: LookupTable, least: number, bounds: MinMax): Integers {
  const { runs, packing } = source;
  if (runs?.values.kind === 'integers')
    return fromRuns({ ...runs, values: translate(runs.values, table, least, bounds) });
  const integers = derivedIntegers(source.count, ...bounds, (first, out) =>
    lookUp(table, least, source.window(first), out),
  );
  if (!packing) return integers;
  if (!packing.table) return { ...integers, packing: { ...packing, offset: packing.offset - least, table } };
  const composed = new Float64Array(packing.table).map((place) => table[place - least]);
  return { ...integers, packing: { ...packing, table: composed } };
}

/** The same integers, moved by a distance. The results must be safe. */
export function shift(source: Integers, by: number): Integers {
  if (by === 0) return source;
  const { runs, packing, count, min, max } = source;
  if (runs?.values.kind === 'integers') return fromRuns({ ...runs, values: shift(runs.values, by) });
  const integers = derivedIntegers(count, min + by, max + by, (first, out) => add(source.window(first), by, out));
  if (!packing) return integers;
  const { table, offset } = packing;
  const moved = table ? { table: new Float64Array(table).map((value) => value + by) } : { offset: offset + by };
  return { ...integers, packing: { ...packing, ...moved } };
}

function add(values: Float64Array, by: number, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = values[i] + by;
}
