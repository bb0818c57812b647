import type { Allocator } from '../../../storage/vectors/allocator.ts';

/** The most rows in a batch: enough that the work on each outweighs its bookkeeping, few enough to stay in cache. */
export const BATCH_ROWS = 4096;

/** Short batches get short arrays, so that a huge expression over a few rows takes little memory. */
const SHORT_ROWS = 64;

/** Enough for an ordinary batch. Idle arrays are charged to no query, and this keeps a pool to 4 MiB. */
const MAX_IDLE_ARRAYS = 128;

/** Allocating a typed array costs as much as filling it, so arrays are reused. */
class Pool<T> {
  readonly #idle: T[] = [];
  readonly #create: () => T;

  constructor(create: () => T) {
    this.#create = create;
  }

  take(loans: (() => void)[]): T {
    const array = this.#idle.pop() ?? this.#create();
    loans.push(() => {
      if (this.#idle.length < MAX_IDLE_ARRAYS) this.#idle.push(array);
    });
    return array;
  }
}

const poolsFor = (length: number) => ({
  doubles: new Pool(() => new Float64Array(length)),
  ints: new Pool(() => new Int32Array(length)),
  bytes: new Pool(() => new Uint8Array(length)),
});

const SHORT_POOLS = poolsFor(SHORT_ROWS);
const FULL_POOLS = poolsFor(BATCH_ROWS);

/** Lends arrays for `count` rows until `release`. */
export class Scratch implements Allocator {
  readonly count: number;
  readonly #pools: typeof FULL_POOLS;
  readonly #loans: (() => void)[] = [];

  constructor(count: number) {
    this.count = count;
    this.#pools = count <= SHORT_ROWS ? SHORT_POOLS : FULL_POOLS;
  }

  doubles(): Float64Array {
    return this.#pools.doubles.take(this.#loans);
  }

  ints(): Int32Array {
    return this.#pools.ints.take(this.#loans);
  }

  bytes(): Uint8Array {
    return this.#pools.bytes.take(this.#loans);
  }

  /** The integers from `first` on. */
  ascending(first: number): Int32Array {
    const numbers = this.ints();
    for (let i = 0, { count } = this; i < count; i++) numbers[i] = first + i;
    return numbers;
  }

  release(): void {
    for (const giveBack of this.#loans) giveBack();
    this.#loans.length = 0;
  }
}
