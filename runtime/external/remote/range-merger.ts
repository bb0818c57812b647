/** Less is fetched in the time that a request of its own would take to start. */
const MAX_GAP_BYTES = 1 << 16;
/** Beyond this, requests side by side are faster than one. */
const MAX_MERGED_BYTES = 1 << 23;

/** Gives exactly the bytes from `start` up to `end`. */
export type FetchRange = (start: number, end: number) => Promise<Uint8Array>;

interface WantedRange {
  readonly start: number;
  readonly end: number;
  resolve(bytes: Promise<Uint8Array>): void;
}

/** Gathers the reads that are issued until `pause` ends, and serves those that lie close together by one request. */
export function mergingRanges(fetchRange: FetchRange, pause: () => Promise<void>): FetchRange {
  const wanted: WantedRange[] = [];
  const flush = (): void => {
    const ranges = wanted.splice(0).sort((a, b) => a.start - b.start);
    for (let first = 0, next = 1; first < ranges.length; first = next++) {
      let { start, end } = ranges[first];
      for (; next < ranges.length && ranges[next].start <= end + MAX_GAP_BYTES; next++) {
        if (ranges[next].end > Math.max(end, start + MAX_MERGED_BYTES)) break;
        end = Math.max(end, ranges[next].end);
      }
      const fetched = fetchRange(start, end);
      // Each reader gets bytes of its own, so that none keeps the others' alive.
      const partFor = (range: WantedRange) => fetched.then((all) => all.slice(range.start - start, range.end - start));
      for (const range of ranges.slice(first, next)) range.resolve(next - first === 1 ? fetched : partFor(range));
    }
  };
  return (start, end) =>
    new Promise((resolve) => {
      if (wanted.push({ start, end, resolve }) === 1) void pause().then(flush);
    });
}
