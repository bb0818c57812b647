import { expected } from '../../ir/errors.ts';
import { MAX_PAGES, Memory, type MemoryOptions, OVERRUN_BYTES, PAGE_BYTES } from './memory.ts';

/**
 * Where checked code finds out which allocation an address belongs to. The shadow map has a word for each granule of
 * the memory: the start of the allocation that owns it, or 0. Two words before that start say where it ends.
 *
 *     | guard … readEnd writeEnd | the allocation | overrun | guard |
 *                                ^ start
 */
export const SHADOW = { map: PAGE_BYTES, granuleBits: 8, readEnd: -8, writeEnd: -4 } as const;

const GRANULE_BYTES = 2 ** SHADOW.granuleBits;
const RESERVED_BYTES = SHADOW.map + (4 * MAX_PAGES * PAGE_BYTES) / GRANULE_BYTES;

/** With this much on each side, no two allocations share a granule. */
const GUARD_BYTES = GRANULE_BYTES;

/** What fresh memory holds. As an address, or as an index, it leads far away from any allocation. */
const POISON = 0xa5;

/**
 * A memory that tells generated code the exact bounds of each allocation, so that every load and store can be
 * checked. Allocations lie apart, and start out as garbage.
 */
export class CheckedMemory extends Memory {
  override readonly isChecked = true;
  private readonly sizes = new Map<number, number>();

  constructor({ limit = Infinity, ...options }: MemoryOptions = {}) {
    super({ ...options, limit: limit + RESERVED_BYTES });
    const first = super.allocate(RESERVED_BYTES);
    this.bytes.fill(POISON, first, SHADOW.map);
  }

  override get usedBytes(): number {
    return super.usedBytes - RESERVED_BYTES;
  }

  override allocate(bytes: number): number {
    return this.guarded(bytes, 0);
  }

  override allocatePadded(bytes: number): number {
    return this.guarded(bytes, OVERRUN_BYTES);
  }

  override resize(address: number, bytes: number): boolean {
    const old = this.sizeAt(address);
    if (!super.resize(address - GUARD_BYTES, bytes + 2 * GUARD_BYTES)) return false;
    this.mark(address, old, 0);
    this.bytes.fill(POISON, address + old, address + bytes);
    this.enter(address, bytes, 0);
    return true;
  }

  override free(address: number): void {
    this.mark(address, this.sizeAt(address), 0);
    this.sizes.delete(address);
    super.free(address - GUARD_BYTES);
  }

  private guarded(bytes: number, overrun: number): number {
    const address = super.allocate(bytes + overrun + 2 * GUARD_BYTES) + GUARD_BYTES;
    this.bytes.fill(POISON, address, address + bytes + overrun + GUARD_BYTES);
    this.enter(address, bytes, overrun);
    return address;
  }

  private enter(address: number, bytes: number, overrun: number): void {
    this.sizes.set(address, bytes + overrun);
    // The first word of a text is loaded even if the text is empty.
    this.view.setUint32(address + SHADOW.readEnd, address + Math.max(1, bytes + overrun), true);
    this.view.setUint32(address + SHADOW.writeEnd, address + bytes, true);
    this.mark(address, bytes + overrun, address);
  }

  /** An allocation owns the address just past its end too, from which code may count backwards. */
  private mark(address: number, bytes: number, owner: number): void {
    const [first, last] = [address, address + bytes].map((at) => Math.floor(at / GRANULE_BYTES));
    new Uint32Array(this.bytes.buffer, SHADOW.map + 4 * first, last - first + 1).fill(owner);
  }

  private sizeAt(address: number): number {
    return expected(this.sizes.get(address), 'allocation');
  }
}
