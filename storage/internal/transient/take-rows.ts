import { copyBytes, viewOf } from '../../bytes.ts';
import type { TransientColumn } from './transient-rows.ts';

/** For each of `rows` rows, the one to take of some that have these numbers among them. One in between repeats a neighbour. */
export function spreadingPicks(numbers: Uint16Array, rows: number): Int32Array {
  const picks = new Int32Array(rows);
  for (let at = 1; at < numbers.length; at++) picks[numbers[at]] = 1;
  for (let row = 1; row < rows; row++) picks[row] += picks[row - 1];
  return picks;
}

/** The given rows of a column. They never descend, if it has runs. */
export function takeColumn({ format, values, ends, nulls }: TransientColumn, rows: Int32Array): TransientColumn {
  const own = nulls && takeFixed(nulls, 1, rows);
  if (!ends) return { format, values: takeFixed(values, format.bytes, rows), ends, nulls: own };
  return { format, ...(format.kind === 'text' ? takeTexts : takeRuns)(values, ends, rows), nulls: own };
}

function takeFixed(values: Uint8Array, bytes: number, rows: Int32Array): Uint8Array {
  const taken = new Uint8Array(bytes * rows.length);
  const [from, to] = [values, taken].map(viewOf);
  if (bytes === 1) for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  else if (bytes === 2)
    for (let i = 0; i < rows.length; i++) to.setUint16(2 * i, from.getUint16(2 * rows[i], true), true);
  else for (let word = 0; word < bytes; word += 4) takeWords(from, bytes, word, rows, to);
  return taken;
}

function takeWords(from: DataView, bytes: number, word: number, rows: Int32Array, to: DataView): void {
  for (let i = 0; i < rows.length; i++)
    to.setInt32(i * bytes + word, from.getInt32(rows[i] * bytes + word, true), true);
}

function takeTexts(bytes: Uint8Array, allEnds: Uint32Array, rows: Int32Array) {
  const startOf = (row: number) => (row > 0 ? allEnds[row - 1] : 0);
  const ends = new Uint32Array(rows.length);
  for (let i = 0, end = 0; i < rows.length; ends[i++] = end) end += allEnds[rows[i]] - startOf(rows[i]);
  const values = new Uint8Array(ends.at(-1) ?? 0);
  for (let i = 0; i < rows.length; i++)
    copyBytes(bytes, startOf(rows[i]), allEnds[rows[i]], values, i > 0 ? ends[i - 1] : 0);
  return { values, ends };
}

function takeRuns(offsets: Uint8Array, allEnds: Uint32Array, rows: Int32Array) {
  const [runs, ends]: number[][] = [[], []];
  for (let i = 0, run = 0; i < rows.length; i++) {
    while (allEnds[run] <= rows[i]) run++;
    if (runs.at(-1) !== run) runs.push(run);
    ends[runs.length - 1] = i + 1;
  }
  return { values: takeFixed(offsets, 4, Int32Array.from(runs)), ends: Uint32Array.from(ends) };
}
