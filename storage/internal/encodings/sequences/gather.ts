import { copierBetween } from '../../../bytes.ts';
import { numbersLike, type Sequence, type Texts, type Utf8, WINDOW_ROWS, wideIntegersOf } from '../sequence.ts';
import { gatherLimbs } from './limbs.ts';

/** The values in the given rows, as a sequence with bounds of its own. The rows may come in any order. */
export function gather(sequence: Sequence, rows: Int32Array): Sequence {
  if (sequence.kind === 'texts') return gatherTexts(sequence, rows);
  if (sequence.kind === 'wide') return wideIntegersOf(gatherLimbs(sequence.limbs(), rows));
  const gathered = new Float64Array(rows.length);
  if (!ascend(rows)) pick(sequence.values(), rows, gathered);
  else {
    for (let i = 0; i < rows.length; ) i = pickInWindow(sequence.window(rows[i] & -WINDOW_ROWS), rows, i, gathered);
  }
  return numbersLike(sequence, gathered);
}

function pick(values: Float64Array, rows: Int32Array, out: Float64Array): void {
  for (let i = 0; i < rows.length; i++) out[i] = values[rows[i]];
}

/** Takes the rows from the `start`th on that lie in its window, and returns where they end. */
function pickInWindow(window: Float64Array, rows: Int32Array, start: number, out: Float64Array): number {
  const first = rows[start] & -WINDOW_ROWS;
  let i = start;
  for (; i < rows.length && rows[i] < first + WINDOW_ROWS; i++) out[i] = window[rows[i] - first];
  return i;
}

function ascend(rows: Int32Array): boolean {
  for (let i = 1; i < rows.length; i++) if (rows[i] < rows[i - 1]) return false;
  return true;
}

/** The texts in the given rows, copied end to end. */
export function gatherTexts({ bytes: from, bounds: fromBounds }: Utf8, rows: Int32Array): Texts {
  const count = rows.length;
  const bounds = new Uint32Array(count + 1);
  for (let i = 0; i < count; i++) bounds[i + 1] = bounds[i] + fromBounds[rows[i] + 1] - fromBounds[rows[i]];
  const bytes = new Uint8Array(bounds[count]);
  const copy = copierBetween(from, bytes);
  for (let i = 0; i < count; i++) copy(fromBounds[rows[i]], bounds[i + 1] - bounds[i], bounds[i]);
  return { kind: 'texts', count, bytes, bounds };
}

/** Each candidate format is tried on the sample. At a 64th of a row group, dozens of trials cost about one encoding. */
const SAMPLE_ROWS = 1024;

/** Runs and steps show only within a cluster of neighbouring rows. */
const CLUSTER_ROWS = 128;

const knownSamples = new WeakMap<Sequence, Sequence>();

/** A few clusters from all over a sequence, or the whole of a short one. */
export function sampleOf(sequence: Texts): Texts;
export function sampleOf(sequence: Sequence): Sequence;
export function sampleOf(sequence: Sequence): Sequence {
  if (sequence.count <= 2 * SAMPLE_ROWS) return sequence;
  const sample = knownSamples.get(sequence) ?? gather(sequence, sampledRows(sequence.count));
  knownSamples.set(sequence, sample);
  return sample;
}

function sampledRows(count: number): Int32Array {
  const gap = CLUSTER_ROWS * Math.floor(count / SAMPLE_ROWS);
  const rows = new Int32Array(SAMPLE_ROWS);
  for (let i = 0; i < SAMPLE_ROWS; i++) rows[i] = Math.floor(i / CLUSTER_ROWS) * gap + (i % CLUSTER_ROWS);
  return rows;
}
