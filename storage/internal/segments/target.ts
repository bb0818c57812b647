import { aligned, bytesIn } from '../../bytes.ts';
import type { Block, BlockScope } from '../../memory/block.ts';
import type { EncodingTarget } from '../encodings/encoding.ts';

/** Up to this size, all segments are put together in one buffer, as fresh memory is slow. */
const SHARED_BYTES = 4 * 2 ** 20;

let shared: Uint8Array | undefined;

/** Gathers the arrays of one segment into a single block. Only one may be in use at a time. */
export class SegmentTarget implements EncodingTarget {
  private bytes: Uint8Array;
  private size = 0;

  constructor(private readonly blocks: BlockScope) {
    shared ??= new Uint8Array(SHARED_BYTES);
    this.bytes = shared;
  }

  append(array: ArrayBufferView): number {
    const { bytes, size } = this;
    const offset = aligned(size);
    this.size = offset + array.byteLength;
    if (this.size > bytes.length) {
      this.bytes = new Uint8Array(this.size + SHARED_BYTES);
      this.bytes.set(bytes.subarray(0, size));
    }
    this.bytes.fill(0, size, offset).set(bytesIn(array), offset);
    return offset;
  }

  share(array: ArrayBufferView): Block {
    return this.blocks.store(bytesIn(array));
  }

  finish(): Block {
    return this.blocks.store(this.bytes.subarray(0, this.size));
  }
}
