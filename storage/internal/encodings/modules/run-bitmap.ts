import { countOnes } from '../../../../ir/formats/bits.ts';
import { padded, RUN_WORD_BYTES, type RunBitmap } from '../../../../ir/formats/encoded.ts';
import type { DecodingSource } from '../encoding.ts';
import { pickedRows, rowAt, rowRange, type Selection } from '../selection.ts';

// The combiner that marks the starts of runs with a bit a row. A row's run is then the number of marks up to it.

/** The bytes of the bitmap for this many rows. */
export const runBitmapBytes = (rows: number): number => (padded(rows) / 64) * RUN_WORD_BYTES;

/** Lays out the bitmap for runs that end in the given rows. */
export function runBitmapOf(lastRows: Int32Array): Uint8Array {
  const finalRun = lastRows.length - 1;
  const bytes = new Uint8Array(runBitmapBytes(lastRows[finalRun] + 1));
  const view = new DataView(bytes.buffer);
  for (let at = 0, run = 0, first = 0; at < bytes.length; at += RUN_WORD_BYTES, first += 64) {
    view.setUint16(at + 8, run, true);
    for (; run < finalRun && lastRows[run] + 1 < first + 64; run++) {
      const bit = lastRows[run] + 1 - first;
      bytes[at + (bit >> 3)] |= 1 << (bit & 7);
    }
  }
  return bytes;
}

/** The last row of each run, given the number of rows. */
export function lastRowsIn({ offset, runs }: RunBitmap, rows: number, view: DataView): Int32Array {
  const lastRows = new Int32Array(runs).fill(rows - 1);
  for (let first = 0, run = 0; first < rows; first += 32) {
    let starts = marksAt(view, offset, first);
    for (; starts !== 0; starts &= starts - 1) lastRows[run++] = first + 30 - Math.clz32(starts & -starts);
  }
  return lastRows;
}

/** The marks of the 32 rows from a multiple of 32 on. */
export const marksAt = (view: DataView, offset: number, first: number): number =>
  view.getInt32(offset + (first >> 6) * RUN_WORD_BYTES + ((first & 32) >> 3), true);

/** The run of a row, in the bitmap at `offset`. */
export function runAt(view: DataView, offset: number, row: number): number {
  const at = offset + Math.imul(row >> 6, RUN_WORD_BYTES);
  const upper = (row >> 5) & 1;
  const own = countOnes(view.getInt32(at + 4 * upper, true) << ~row);
  return view.getUint16(at + 8, true) + own + countOnes(view.getInt32(at, true) & (0 - upper));
}

/** The run of each row. */
export function runsAt({ offset }: RunBitmap, rows: Selection, view: DataView): Selection {
  const runs = new Int32Array(rows.count);
  for (let i = 0; i < runs.length; i++) runs[i] = runAt(view, offset, rowAt(rows, i));
  return pickedRows(runs);
}

/**
 * Reads consecutive rows, and each run's value only once. The values go to the end of `out`, and are spread from there.
 * No more runs than rows are ever left, so none is overwritten while it is needed.
 */
export function readMarkedRange(
  encoded: RunBitmap,
  { first, count }: Selection,
  out: Float64Array,
  source: DecodingSource,
): void {
  const [{ offset }, { view }] = [encoded, source];
  const firstRun = runAt(view, offset, first);
  const runs = runAt(view, offset, first + count - 1) - firstRun + 1;
  let at = count - runs;
  source.numbers(encoded.values, rowRange(firstRun, runs), out.subarray(at));
  out[0] = out[at];
  for (let i = 1; i < count; ) {
    const row = first + i;
    const end = Math.min(count, i + 32 - (row & 31));
    for (let marks = marksAt(view, offset, row & -32) >> (row & 31); i < end; i++, marks >>= 1) {
      at += marks & 1;
      out[i] = out[at];
    }
  }
}
