import { expected, internalError } from '../../ir/errors.ts';
import type { Pinnable } from '../../ir/formats/pinnable.ts';
import type { Backing, FileExtent } from './backing.ts';
import type { Resident } from './clock.ts';
import { type Memory, OVERRUN_BYTES } from './memory.ts';

/**
 * Immutable bytes, which lie in memory, in a backing, or in both. Owners keep a block alive, and readers
 * keep it in place: its address is known only between `pin` and `unpin`. Once it has neither, both places are freed.
 */
export class Block implements Pinnable, Resident {
  readonly size: number;
  /** Something that was decoded from the block, and is kept from the garbage collector until the block is evicted. */
  decoded: object | undefined;
  private readonly memory: Memory;
  private readonly home: Backing | undefined;
  /** 0 while the block is not in memory. */
  private address = 0;
  private extent: FileExtent | undefined;
  private owners = 1;
  private pins = 0;
  private recentlyUsed = false;

  /** Copies bytes into memory, or takes over an extent of the backing. The caller is the first owner. */
  constructor(memory: Memory, contents: Uint8Array | FileExtent, backing = memory.backing) {
    this.memory = memory;
    this.home = backing;
    if (contents instanceof Uint8Array) {
      this.size = contents.length;
      this.enter((target) => target.set(contents));
    } else {
      this.size = contents[1];
      this.extent = contents;
    }
  }

  get inMemory(): boolean {
    return this.address !== 0;
  }

  /** Whether this is the backing in which it is kept, or would be. */
  belongsTo(backing: Backing | undefined): boolean {
    return this.home === backing;
  }

  pin(): number {
    this.checkAlive();
    if (!this.inMemory) this.enter((target) => this.load(target));
    this.pins++;
    this.recentlyUsed = true;
    return this.address;
  }

  unpin(): void {
    this.pins--;
    this.freeIfUnused();
  }

  read<T>(reader: (view: DataView) => T): T {
    // Loading could replace the buffer under an outer call's view.
    if (!this.inMemory && this.memory.openViews > 0) return reader(new DataView(this.copy().buffer));
    const address = this.pin();
    this.memory.openViews++;
    try {
      return reader(new DataView(this.memory.bytes.buffer, address, this.size + OVERRUN_BYTES));
    } finally {
      this.memory.openViews--;
      this.unpin();
    }
  }

  /** The bytes, by default in a buffer of their own with room to overrun. The block is not brought into memory. */
  copy(bytes: Uint8Array = new Uint8Array(this.size + OVERRUN_BYTES).subarray(0, this.size)): Uint8Array {
    if (!this.inMemory) this.load(bytes);
    else bytes.set(this.bytesAt(this.address));
    return bytes;
  }

  /** The block's place in the backing, to which it is written if it has none yet. */
  save(): FileExtent {
    this.extent ??= this.backing.write(this.bytesAt(this.address));
    return this.extent;
  }

  offerEviction(): boolean {
    const spared = this.pins > 0 || this.recentlyUsed;
    this.recentlyUsed = false;
    if (spared) return false;
    this.save();
    this.leave();
    return true;
  }

  retain(): void {
    this.checkAlive();
    this.owners++;
  }

  release(): void {
    this.owners--;
    this.freeIfUnused();
  }

  private get backing(): Backing {
    return expected(this.home, 'backing of a block');
  }

  private bytesAt(address: number): Uint8Array {
    return this.memory.bytes.subarray(address, address + this.size);
  }

  private load(target: Uint8Array): void {
    this.backing.read(expected(this.extent, 'extent of a block'), target);
  }

  private enter(fill: (target: Uint8Array) => void): void {
    this.address = this.memory.allocatePadded(this.size);
    try {
      fill(this.bytesAt(this.address));
    } catch (error) {
      this.leave();
      throw error;
    }
    if (this.extent || this.home?.writable) this.memory.clock.add(this);
  }

  private leave(): void {
    this.memory.clock.remove(this);
    this.memory.free(this.address);
    this.address = 0;
    this.decoded = undefined;
  }

  private checkAlive(): void {
    if (this.owners + this.pins === 0) throw internalError('a block was used after it was freed');
  }

  private freeIfUnused(): void {
    if (this.owners + this.pins > 0) return;
    if (this.inMemory) this.leave();
    if (this.extent) this.backing.free(this.extent);
  }
}

/** The first owner of the blocks that one write makes. Closing it frees those that no table has taken. */
export class BlockScope {
  private readonly memory: Memory;
  private readonly scratch: Backing | undefined;
  private readonly blocks: Block[] = [];

  /** With `scratch`, new blocks are written there at once, and enter memory only when they are read. */
  constructor(memory: Memory, scratch?: Backing) {
    this.memory = memory;
    this.scratch = scratch;
  }

  store(contents: Uint8Array | FileExtent): Block {
    const { memory, scratch } = this;
    const block = new Block(
      memory,
      scratch && contents instanceof Uint8Array ? scratch.write(contents) : contents,
      scratch,
    );
    this.blocks.push(block);
    return block;
  }

  close(): void {
    for (const block of this.blocks.splice(0)) block.release();
  }
}

/** Runs a write in a scope of its own. */
export function withBlocks<T>(memory: Memory, write: (blocks: BlockScope) => T, backing?: Backing): T {
  const blocks = new BlockScope(memory, backing);
  try {
    return write(blocks);
  } finally {
    blocks.close();
  }
}
