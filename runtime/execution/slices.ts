import type { Resumable } from '../../ir/resumable.ts';
/** Long enough to repay a pause, and well within a frame of a page's 16 ms. */
export const SLICE_MS = 2;

/** Even a loop that touches a fresh page of memory in every row gets through this many in some milliseconds. */
const STEP_ROWS = 2048;

/** Cuts a loop over `count` rows into time slices. */
export function* inSlices(count: number, loop: (start: number, end: number) => void): Resumable {
  let deadline = performance.now() + SLICE_MS;
  for (let start = 0; start < count; start += STEP_ROWS) {
    if (start > 0 && performance.now() > deadline) {
      yield 0;
      deadline = performance.now() + SLICE_MS;
    }
    loop(start, Math.min(count, start + STEP_ROWS));
  }
}

export type NumberArray = Float64Array | Int32Array | Uint8Array;

/** Copies an array to the start of another. */
export const copy = <T extends NumberArray>(from: T, to: T): Resumable =>
  inSlices(from.length, (start, end) => to.set(from.subarray(start, end), start));

/** The values for the rows from 0 to before `count`. */
export function* listOf<T>(count: number, valueAt: (row: number) => T): Resumable<T[]> {
  const list: T[] = [];
  yield* inSlices(count, (start, end) => {
    for (let row = start; row < end; row++) list.push(valueAt(row));
  });
  return list;
}

/** Work that is done already. */
// biome-ignore lint/correctness/useYield: it has no need to pause
export function* ready<T>(outcome: T): Resumable<T> {
  return outcome;
}
