import { internalError } from '../ir/errors.ts';
import { type Memory, OVERRUN_BYTES } from './memory.ts';

/**
 * Immutable bytes in memory. Owners keep a block alive, and readers keep it in place: its address is known only
 * between `pin` and `unpin`. It is freed once it has neither.
 */
export class Block {
  readonly size: number;
  private readonly memory: Memory;
  private readonly address: number;
  private owners = 1;
  private pins = 0;

  /** Copies the contents into memory. The caller is the first owner. */
  constructor(memory: Memory, contents: Uint8Array) {
    this.memory = memory;
    this.size = contents.length;
    this.address = memory.allocate(contents.length);
    memory.bytes.set(contents, this.address);
  }

  /** Returns the address. */
  pin(): number {
    this.checkAlive();
    this.pins++;
    return this.address;
  }

  unpin(): void {
    this.pins--;
    this.freeIfUnused();
  }

  /** Pins the block for the length of a call, which must not allocate from the memory. */
  read<T>(reader: (view: DataView) => T): T {
    const address = this.pin();
    try {
      return reader(new DataView(this.memory.bytes.buffer, address, this.size + OVERRUN_BYTES));
    } finally {
      this.unpin();
    }
  }

  retain(): void {
    this.checkAlive();
    this.owners++;
  }

  release(): void {
    this.owners--;
    this.freeIfUnused();
  }

  private checkAlive(): void {
    if (this.owners + this.pins === 0) throw internalError('a block was used after it was freed');
  }

  private freeIfUnused(): void {
    if (this.owners + this.pins === 0) this.memory.free(this.address);
  }
}

/** The first owner of the blocks that one write makes. Closing it frees those that no table has taken. */
export class BlockScope {
  private readonly memory: Memory;
  private readonly blocks: Block[] = [];

  constructor(memory: Memory) {
    this.memory = memory;
  }

  store(contents: Uint8Array): Block {
    const block = new Block(this.memory, contents);
    this.blocks.push(block);
    return block;
  }

  close(): void {
    for (const block of this.blocks.splice(0)) block.release();
  }
}

/** Runs a write in a scope of its own. */
export function withBlocks<T>(memory: Memory, write: (blocks: BlockScope) => T): T {
  const blocks = new BlockScope(memory);
  try {
    return write(blocks);
  } finally {
    blocks.close();
  }
}
