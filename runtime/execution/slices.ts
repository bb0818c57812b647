/** Work that pauses every few milliseconds. It yields how many rows of its source it has just got through, if any. */
export type Stints<T = void> = Generator<number, T, void>;

export const STINT_MS = 2;

/** Even a loop that touches a fresh page of memory in every row gets through this many in some milliseconds. */
const STEP_ROWS = 2048;

/** Cuts a loop over `count` rows into stints. */
export function* inStints(count: number, loop: (start: number, end: number) => void): Stints {
  let deadline = performance.now() + STINT_MS;
  for (let start = 0; start < count; start += STEP_ROWS) {
    if (start > 0 && performance.now() > deadline) {
      yield 0;
      deadline = performance.now() + STINT_MS;
    }
    loop(start, Math.min(count, start + STEP_ROWS));
  }
}

export type NumberArray = Float64Array | Int32Array | Uint8Array;

/** Copies an array to the start of another. */
export const copy = <T extends NumberArray>(from: T, to: T): Stints =>
  inStints(from.length, (start, end) => to.set(from.subarray(start, end), start));

/** The values for the rows from 0 to before `count`. */
export function* listOf<T>(count: number, valueAt: (row: number) => T): Stints<T[]> {
  const list: T[] = [];
  yield* inStints(count, (start, end) => {
    for (let row = start; row < end; row++) list.push(valueAt(row));
  });
  return list;
}

/** Work that is done already. */
// biome-ignore lint/correctness/useYield: it has no need to pause
export function* ready<T>(outcome: T): Stints<T> {
  return outcome;
}
