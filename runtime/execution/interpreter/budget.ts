import { SinterError } from '../../../ir/errors.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import type { Memory } from '../../../storage/memory/memory.ts';
import { copy, type NumberArray } from '../slices.ts';

/** With no lower limit, a database's queries may take as much as a 32-bit memory could usefully hold. */
const MAX_BYTES = 2 ** 31;

/** Boxed values live on the JavaScript heap, whose exhaustion would end the process. */
const MAX_HEAP_BYTES = 2 ** 30;

interface Charges {
  bytes: number;
  /** The part of `bytes` that is not in typed arrays. */
  heapBytes: number;
}

/** What all the interpreted queries of a database have taken. */
const totals = new WeakMap<Memory, Charges>();

/** Reserves the bytes that a query's stores take, and refuses them before the host runs out. It must be closed. */
export class Budget {
  peakBytes = 0;
  readonly #memory: Memory;
  readonly #own: Charges = { bytes: 0, heapBytes: 0 };
  readonly #total: Charges;

  constructor(memory: Memory) {
    this.#memory = memory;
    this.#total = totals.get(memory) ?? { bytes: 0, heapBytes: 0 };
    totals.set(memory, this.#total);
  }

  get bytes(): number {
    return this.#own.bytes;
  }

  /** Whether the stores would fit twice, as they must while they move to another engine. */
  get hasRoomForCopy(): boolean {
    return this.bytes <= this.#memory.availableBytes;
  }

  /** Negative amounts give bytes back. `heapBytes` is the part of `bytes` that is not in typed arrays. */
  charge(bytes: number, heapBytes: number): void {
    const own = this.#own;
    const total = this.#total;
    const left = Math.min(this.#memory.availableBytes, MAX_BYTES - total.bytes);
    if (bytes > 0 && bytes > left) throw outOfMemory(own.bytes + left);
    if (total.heapBytes + heapBytes > MAX_HEAP_BYTES)
      throw outOfMemory(own.heapBytes + MAX_HEAP_BYTES - total.heapBytes);
    this.#memory.reserve(bytes);
    own.bytes += bytes;
    own.heapBytes += heapBytes;
    total.bytes += bytes;
    total.heapBytes += heapBytes;
    this.peakBytes = Math.max(this.peakBytes, own.bytes);
  }

  close(): void {
    this.charge(-this.#own.bytes, -this.#own.heapBytes);
  }
}

const outOfMemory = (allowed: number): SinterError =>
  new SinterError('OUT_OF_MEMORY', `out of memory: the query needs more than the ${allowed} bytes left for it`);

/** The share of a budget that one store takes, and gives back all at once. */
export class Account {
  peakBytes = 0;
  readonly #budget: Budget;
  #bytes = 0;
  #heapBytes = 0;

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  /** A new array of zeros. */
  allocate<T extends NumberArray>(kind: { new (length: number): T; BYTES_PER_ELEMENT: number }, length: number): T {
    this.#charge(length * kind.BYTES_PER_ELEMENT, 0);
    return new kind(length);
  }

  free(array: NumberArray): void {
    this.#charge(-array.byteLength, 0);
  }

  /** The array itself if it is long enough, else a longer copy that replaces it. */
  *grow<T extends NumberArray>(
    kind: { new (length: number): T; BYTES_PER_ELEMENT: number },
    array: T,
    length: number,
  ): Resumable<T> {
    if (length <= array.length) return array;
    const longer = this.allocate(kind, Math.max(length, 2 * array.length));
    yield* copy(array, longer);
    this.free(array);
    return longer;
  }

  chargeHeap(bytes: number): void {
    this.#charge(bytes, bytes);
  }

  close(): void {
    this.#charge(-this.#bytes, -this.#heapBytes);
  }

  #charge(bytes: number, heapBytes: number): void {
    this.#budget.charge(bytes, heapBytes);
    this.#bytes += bytes;
    this.#heapBytes += heapBytes;
    this.peakBytes = Math.max(this.peakBytes, this.#bytes);
  }
}
