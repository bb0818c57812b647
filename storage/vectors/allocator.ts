/** Where the vectors for `count` rows get their arrays. These may be longer than that, and start out holding anything. */
export interface Allocator {
  readonly count: number;
  doubles(): Float64Array;
  bytes(): Uint8Array;
}

/** Makes arrays of just the length needed, which last for as long as they are used. */
export const heapAllocator = (count: number): Allocator => ({
  count,
  doubles: () => new Float64Array(count),
  bytes: () => new Uint8Array(count),
});
