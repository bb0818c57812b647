/** Work that pauses every few milliseconds. It yields how many rows of its source it has just got through, if any. */
export type Stints<T = void> = Generator<number, T, void>;

/** Even a loop that misses the cache in every row gets through this many in a few milliseconds. */
const STINT_ROWS = 32_768;

/** Cuts a loop over `count` rows into stints. */
export function* inStints(count: number, loop: (start: number, end: number) => void): Stints {
  for (let start = 0; start < count; start += STINT_ROWS) {
    if (start > 0) yield 0;
    loop(start, Math.min(count, start + STINT_ROWS));
  }
}

/** Does the work without a pause. */
export function atOnce(work: Stints): void {
  while (!work.next().done);
}
