import type { Memory } from '../../../storage/memory/memory.ts';
import { bulkOperationsOn } from './linking/library.ts';

/** The memory that one part of a query has taken. Whatever way the query ends, all of it is given back. */
export class Workspace {
  readonly memory: Memory;
  /** The most that this and its parts have held at one time. */
  peakBytes = 0;
  private bytes = 0;
  private whole: Workspace | undefined;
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

  /** Lets this outlast the workspace that it is a part of, as a part of the one above that. */
  promote(): void {
    const { whole } = this;
    if (!whole?.whole) return;
    whole.parts.delete(this);
    whole.bytes -= this.bytes;
    this.whole = whole.whole;
    this.whole.parts.add(this);
  }

  allocate(bytes: number): number {
    const address = this.memory.allocate(bytes);
    this.sizes.set(address, bytes);
    this.count(bytes);
    return address;
  }

  /** Changes the size of an allocation, if that can be done where it lies. */
  resize(address: number, bytes: number): boolean {
    if (!this.memory.resize(address, bytes)) return false;
    this.count(bytes - (this.sizes.get(address) ?? 0));
    this.sizes.set(address, bytes);
    return true;
  }

  zeroed(bytes: number): number {
    const address = this.allocate(bytes);
    bulkOperationsOn(this.memory).zero(address, bytes);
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
