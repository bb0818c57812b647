import { lowerBound } from '../../../ir/scalar.ts';
import {
  type Coding,
  derivedIntegers,
  type Integers,
  once,
  type Runs,
  type Sequence,
  type Structure,
  streamed,
} from '../sequence.ts';
import { gatherTexts } from './gather.ts';

// Sequences that stay in the form of runs or of codes. Their rows are spelled out only for an encoder that needs them.

/** Row `i` is `entries[positions[i]]`, and every entry is used. */
function lookedUp(entries: Sequence, positions: Integers, structure: Structure): Sequence {
  const { count } = positions;
  if (entries.kind === 'wide') {
    const values = once(() => Array.from(positions.values(), (position) => entries.values()[position]));
    return { ...entries, runs: undefined, coding: undefined, ...structure, count, values };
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
  const stream = streamed(count, (first, out) => lookUp(entries.values(), positions.window(first), out));
  return { ...entries, runs: undefined, coding: undefined, ...structure, count, ...stream };
}

/** Writes the entry of a table at each of the positions. */
export function lookUp(table: Float64Array, positions: Float64Array, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = table[positions[i] | 0];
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
    return { ...values, runs, coding: undefined, count, ...stream };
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

/** Integers that a function derives one for one from others. It is applied once for a run. */
export function mapIntegers(
  source: Integers,
  [min, max]: readonly [number, number],
  map: (values: Float64Array, out: Float64Array) => void,
): Integers {
  const { runs } = source;
  if (runs?.values.kind === 'integers') return fromRuns({ ...runs, values: mapIntegers(runs.values, [min, max], map) });
  return derivedIntegers(source.count, min, max, (first, out) => map(source.window(first), out));
}
