import type { Pinnable } from '../../ir/formats/pinnable.ts';
import { joined } from '../bytes.ts';
import { type Memory, OVERRUN_BYTES } from './memory.ts';

/** Bytes that belong to the garbage collector, and so need no owner. They are in the memory only while they are pinned. */
export class HeapBytes implements Pinnable {
  readonly size: number;
  private readonly memory: Memory;
  private readonly bytes: Uint8Array;
  private address = 0;
  private pins = 0;

  /** Lays the parts end to end. */
  constructor(memory: Memory, parts: readonly Uint8Array[]) {
    this.memory = memory;
    this.bytes = joined([...parts, new Uint8Array(OVERRUN_BYTES)]).subarray(0, -OVERRUN_BYTES);
    this.size = this.bytes.length;
  }

  pin(): number {
    if (this.pins === 0) {
      this.address = this.memory.allocatePadded(this.size);
      this.memory.bytes.set(this.bytes, this.address);
    }
    this.pins++;
    return this.address;
  }

  unpin(): void {
    if (--this.pins === 0) this.memory.free(this.address);
  }

  read<T>(reader: (view: DataView) => T): T {
    return reader(new DataView(this.bytes.buffer));
  }
}
