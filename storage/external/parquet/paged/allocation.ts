import { aligned } from '../../../bytes.ts';
import { BlockScope } from '../../../memory/block.ts';
import type { Memory } from '../../../memory/memory.ts';
import { SLACK_BYTES } from './records.ts';

/** Lays a record and its arrays out one after another, with room between them for kernels to overrun. */
export class Layout {
  constructor(public bytes: number) {}

  /** The offset of a new array, or 0 if it is not wanted. */
  add(bytes: number | false): number {
    if (bytes === false) return 0;
    const offset = this.bytes + SLACK_BYTES;
    this.bytes = offset + aligned(bytes);
    return offset;
  }
}

/** Space in the database's memory that several owners share. It keeps alive the others that it refers to. */
export class Allocation {
  readonly address: number;
  private owners = 1;

  constructor(
    readonly memory: Memory,
    readonly size: number,
    private readonly referred: readonly Allocation[] = [],
  ) {
    this.address = memory.allocatePadded(size + SLACK_BYTES);
    for (const other of referred) other.retain();
  }

  /** The address of an offset that a {@link Layout} gave. */
  at(offset: number): number {
    return offset && this.address + offset;
  }

  retain(): void {
    this.owners++;
  }

  release(): void {
    if (--this.owners > 0) return;
    this.freeing();
    this.memory.free(this.address);
    for (const other of this.referred) other.release();
  }

  /** The last chance to look at its contents. */
  protected freeing(): void {}
}

/** Whoever takes a segment releases these when it is done with it. */
export class SegmentOwner {
  readonly blocks: BlockScope;
  readonly allocations: Allocation[] = [];

  constructor(memory: Memory) {
    this.blocks = new BlockScope(memory);
  }

  release(): void {
    this.blocks.close();
    for (const allocation of this.allocations.splice(0)) allocation.release();
  }
}
