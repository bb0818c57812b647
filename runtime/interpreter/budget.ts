import { SinterError } from '../../ir/errors.ts';
import { copy, type NumberArray, type Stints } from '../stints.ts';

/** With no lower limit, a query may take as much as a 32-bit memory could usefully hold. */
const MAX_BYTES = 2 ** 31;

/** Boxed values live on the JavaScript heap, whose exhaustion would end the process. */
const MAX_HEAP_BYTES = 2 ** 30;

/** Counts the bytes that a query's stores take, and refuses them before the host runs out. */
export class Budget {
  peakBytes = 0;
  readonly #availableBytes: number;
  readonly #limit: number;
  #bytes = 0;
  #heapBytes = 0;

  constructor(availableBytes: number) {
    this.#availableBytes = availableBytes;
    this.#limit = Math.min(availableBytes, MAX_BYTES);
  }

  get bytes(): number {
    return this.#bytes;
  }

  /** Whether the stores would fit twice, as they must while they move to another engine. */
  get hasRoomForCopy(): boolean {
    return 2 * this.#bytes <= this.#availableBytes;
  }

  /** Negative amounts give bytes back. `heapBytes` is the part of `bytes` that is not in typed arrays. */
  charge(bytes: number, heapBytes: number): void {
    this.#bytes += bytes;
    this.#heapBytes += heapBytes;
    if (this.#bytes > this.#limit || this.#heapBytes > MAX_HEAP_BYTES) {
      const allowed = this.#bytes > this.#limit ? this.#limit : MAX_HEAP_BYTES;
      throw new SinterError(
        'OUT_OF_MEMORY',
        `out of memory: the query needs more than the ${allowed} bytes left for it`,
      );
    }
    this.peakBytes = Math.max(this.peakBytes, this.#bytes);
  }
}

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
  ): Stints<T> {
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
    this.#bytes += bytes;
    this.#heapBytes += heapBytes;
    this.peakBytes = Math.max(this.peakBytes, this.#bytes);
    this.#budget.charge(bytes, heapBytes);
  }
}

/** About what a boxed value and the reference to it take. */
export const boxedBytes = (value: unknown): number => 40 + (typeof value === 'string' ? value.length : 0);
