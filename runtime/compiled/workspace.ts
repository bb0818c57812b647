import type { Memory } from '../../storage/memory.ts';

/** The memory that one part of a query has taken. Whatever way the query ends, all of it is given back. */
export class Workspace {
  readonly memory: Memory;
  /** The most that this and its parts have held at one time. */
  peakBytes = 0;
  private bytes = 0;
  private readonly whole: Workspace | undefined;
  private readonly parts = new Set<Workspace>();
  private readonly sizes = new Map<number, number>();

  constructor(memory: Memory, whole?: Workspace) {
    this.memory = memory;
    this.whole = whole;
  }

  /** A workspace that counts toward this one, and is cleared with it unless that has been done before. */
  part(): Workspace {
    const part = new Workspace(this.memory, this);
    this.parts.add(part);
    return part;
  }

  allocate(bytes: number): number {
    const address = this.memory.allocate(bytes);
    this.sizes.set(address, bytes);
    this.count(bytes);
    return address;
  }

  /** Shared memory is filled an element at a time, so the elements had better be wide. */
  zeroed(bytes: number): number {
    const address = this.allocate(bytes);
    new Float64Array(this.memory.bytes.buffer, address, Math.ceil(bytes / 8)).fill(0);
    return address;
  }

  copyOf({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    const address = this.allocate(byteLength);
    this.memory.bytes.set(new Uint8Array(buffer, byteOffset, byteLength), address);
    return address;
  }

  free(address: number): void {
    this.count(-(this.sizes.get(address) ?? 0));
    this.sizes.delete(address);
    this.memory.free(address);
  }

  /** Frees everything, and ends the workspace. */
  clear(): void {
    this.whole?.parts.delete(this);
    for (const part of this.parts) part.clear();
    for (const address of this.sizes.keys()) this.free(address);
  }

  private count(bytes: number): void {
    this.bytes += bytes;
    this.peakBytes = Math.max(this.peakBytes, this.bytes);
    this.whole?.count(bytes);
  }
}
