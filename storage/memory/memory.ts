import { expected, SinterError } from '../../ir/errors.ts';
import { AddressSpace } from './address-space.ts';
import type { Backing } from './backing.ts';
import { ClockReplacer } from './clock.ts';

export const PAGE_BYTES = 65_536;
export const MAX_PAGES = 65_536;

/** Every address is a multiple of this. */
export const ALIGNMENT = 16;

/** This many bytes past any allocation are readable, so that wide loads need no bounds check. */
export const OVERRUN_BYTES = 128;

/** Keeps 0 free to mean no address. */
const FIRST_ADDRESS = 64;

/** A host that refuses a memory of this many pages is not asked for a smaller one. */
const MIN_PAGES = 2048;

/** Holes between allocations may spread them over this many times the limit before blocks are evicted to close some. */
const MAX_SPREAD = 1.125;

export interface MemoryOptions {
  /** The most bytes that may be allocated at one time. */
  readonly limit?: number;
  /** By default, memory is shared wherever the host allows it. */
  readonly shared?: boolean;
  /** Without one, no block of a stored table is ever evicted. */
  readonly backing?: Backing;
}

const hostSharesMemory = (): boolean =>
  typeof SharedArrayBuffer === 'function' && globalThis.crossOriginIsolated !== false;

const unitsOf = (bytes: number): number => Math.max(1, Math.ceil(bytes / ALIGNMENT));

function outOfMemory(bytes: number, reason: string, cause?: unknown): SinterError {
  return new SinterError('OUT_OF_MEMORY', `out of memory: cannot allocate ${bytes} bytes ${reason}`, { cause });
}

/** A shared memory reserves its maximum at once, and a phone's browser may refuse 4 GiB. It is then asked for half. */
function largestMemory(shared: boolean, pages = MAX_PAGES): { wasm: WebAssembly.Memory; pages: number } {
  try {
    return { wasm: new WebAssembly.Memory({ initial: 1, maximum: pages, shared }), pages };
  } catch (cause) {
    if (pages > MIN_PAGES) return largestMemory(shared, pages / 2);
    throw outOfMemory(PAGE_BYTES, 'for another database', cause);
  }
}

/**
 * The one WebAssembly memory that holds a database's segments and its queries' state. Addresses are unsigned.
 * Allocating may replace the buffer, so no view of it may be kept across an allocation.
 *
 * It is also the buffer pool. Where there is no room for an allocation, of whatever kind, blocks are evicted.
 */
export class Memory {
  readonly wasm: WebAssembly.Memory;
  readonly shared: boolean;
  readonly backing: Backing | undefined;
  /** Generated code checks each of its loads and stores against the bounds of the allocations. */
  readonly isChecked: boolean = false;
  /** The blocks that can be evicted when they are not pinned. */
  readonly clock = new ClockReplacer();
  /** How many calls of `Block.read` are under way. */
  openViews = 0;
  /** It may be lowered, but not below what is held. Blocks are then evicted as room is needed. */
  limit: number;
  readonly openingLimit: number;
  private readonly maxPages: number;
  /** Counts in units of {@link ALIGNMENT}, which keeps the whole 4 GiB within small integers. */
  private readonly space = new AddressSpace();
  private readonly unitsByStart = new Map<number, number>();
  private used = 0;
  private reserved = 0;
  private byteView: Uint8Array;
  private dataView: DataView;

  constructor({ limit = Infinity, shared = hostSharesMemory(), backing }: MemoryOptions = {}) {
    const { wasm, pages } = largestMemory(shared);
    this.wasm = wasm;
    this.maxPages = pages;
    this.limit = pages < MAX_PAGES ? Math.min(limit, Math.floor((pages * PAGE_BYTES) / MAX_SPREAD)) : limit;
    this.openingLimit = this.limit;
    this.shared = shared;
    this.backing = backing;
    this.byteView = new Uint8Array(this.wasm.buffer);
    this.dataView = new DataView(this.wasm.buffer);
  }

  get bytes(): Uint8Array {
    return this.byteView;
  }

  get view(): DataView {
    return this.dataView;
  }

  /** The sum of all live allocations. */
  get usedBytes(): number {
    return this.used;
  }

  /** The sum of the reservations, and of the allocations that cannot be evicted. */
  get heldBytes(): number {
    return this.used + this.reserved - this.clock.bytes;
  }

  /** What the limit leaves beside those. */
  get availableBytes(): number {
    return this.limit - this.heldBytes;
  }

  /** Counts bytes that lie outside this memory towards its limit. A negative amount gives them back. */
  reserve(bytes: number): void {
    if (bytes > 0 && bytes > this.availableBytes) throw outOfMemory(bytes, `within the limit of ${this.limit} bytes`);
    this.reserved += bytes;
  }

  /** The address of fresh space, which is not zeroed. */
  allocate(bytes: number): number {
    const units = unitsOf(bytes);
    const size = units * ALIGNMENT;
    while (this.used + this.reserved + size > this.limit) {
      const evicted = size <= this.availableBytes && this.clock.evict();
      if (!evicted) throw outOfMemory(bytes, `within the limit of ${this.limit} bytes`);
    }
    const start = this.place(units);
    const address = FIRST_ADDRESS + start * ALIGNMENT;
    try {
      this.growTo(address + size + OVERRUN_BYTES);
    } catch (cause) {
      this.space.give(start, units);
      const most = `${(this.maxPages * PAGE_BYTES) / 2 ** 30} GiB`;
      throw outOfMemory(bytes, `beside the ${this.used} in use; a database has at most ${most} of memory`, cause);
    }
    this.unitsByStart.set(start, units);
    this.used += size;
    return address;
  }

  /** Like `allocate`, for bytes whose readers may load up to {@link OVERRUN_BYTES} of whatever follows them. */
  allocatePadded(bytes: number): number {
    return this.allocate(bytes);
  }

  /** Shrinks an allocation, or extends it if there is room right after it. Nothing is evicted for that. */
  resize(address: number, bytes: number): boolean {
    const start = (address - FIRST_ADDRESS) / ALIGNMENT;
    const [units, old] = [unitsOf(bytes), expected(this.unitsByStart.get(start), 'allocation to resize')];
    const extra = (units - old) * ALIGNMENT;
    if (extra < 0) this.space.give(start + units, old - units);
    if (extra > 0) {
      if (this.used + this.reserved + extra > this.limit || start + units > this.ceiling) return false;
      try {
        this.growTo(address + units * ALIGNMENT + OVERRUN_BYTES);
      } catch {
        return false;
      }
      if (!this.space.takeAt(start + old, units - old)) return false;
    }
    this.unitsByStart.set(start, units);
    this.used += extra;
    return true;
  }

  /** Returns what {@link allocate} gave. */
  free(address: number): void {
    const start = (address - FIRST_ADDRESS) / ALIGNMENT;
    const units = expected(this.unitsByStart.get(start), 'allocation to free');
    this.unitsByStart.delete(start);
    this.space.give(start, units);
    this.used -= units * ALIGNMENT;
  }

  private get ceiling(): number {
    return (
      Math.min(MAX_SPREAD * this.openingLimit, this.maxPages * PAGE_BYTES - FIRST_ADDRESS - OVERRUN_BYTES) / ALIGNMENT
    );
  }

  /** A memory never shrinks, so eviction is preferred to a place far beyond the limit. */
  private place(units: number): number {
    while (!this.space.fits(units, this.ceiling) && this.clock.evict());
    return this.space.take(units);
  }

  /** Grows by at least a quarter, because growing is slow and untouched pages cost nothing. */
  private growTo(end: number): void {
    if (end <= this.byteView.length) return;
    const pages = this.byteView.length / PAGE_BYTES;
    const ample = Math.min(this.maxPages, pages + Math.max(16, pages >>> 2));
    this.wasm.grow(Math.max(ample, Math.min(Math.ceil(end / PAGE_BYTES), MAX_PAGES + 1)) - pages);
    this.byteView = new Uint8Array(this.wasm.buffer);
    this.dataView = new DataView(this.wasm.buffer);
  }
}
