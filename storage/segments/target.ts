import type { Block, BlockScope } from '../block.ts';
import type { Target } from '../encodings/encoding.ts';
import { ALIGNMENT } from '../memory.ts';

const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** Up to this size, all segments are put together in one buffer, as fresh memory is slow. */
const MAX_SHARED_BYTES = 4 * 2 ** 20;

let shared: Uint8Array | undefined;

/** Gathers the arrays of one segment into a single block. */
export class SegmentTarget implements Target {
  private readonly blocks: BlockScope;
  private readonly arrays: { readonly offset: number; readonly bytes: Uint8Array }[] = [];
  private size = 0;

  constructor(blocks: BlockScope) {
    this.blocks = blocks;
  }

  append(array: ArrayBufferView): number {
    const offset = Math.ceil(this.size / ALIGNMENT) * ALIGNMENT;
    this.arrays.push({ offset, bytes: bytesOf(array) });
    this.size = offset + array.byteLength;
    return offset;
  }

  share(array: ArrayBufferView): Block {
    return this.blocks.store(bytesOf(array));
  }

  finish(): Block {
    if (this.arrays.length === 1) return this.blocks.store(this.arrays[0].bytes);
    shared ??= new Uint8Array(MAX_SHARED_BYTES);
    const contents = this.size <= shared.length ? shared.subarray(0, this.size).fill(0) : new Uint8Array(this.size);
    for (const { offset, bytes } of this.arrays) contents.set(bytes, offset);
    return this.blocks.store(contents);
  }
}
