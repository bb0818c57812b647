import { ARENA } from '../../codegen/abi/store-layout.ts';
import type { Workspace } from './workspace.ts';

const FIRST_CHUNK_BYTES = 4096;
const MAX_CHUNK_BYTES = 2 ** 22;

/** Generated code copies text 16 bytes at a time. */
const SLACK_BYTES = 16;

const encoder = new TextEncoder();

/** Room for text. Generated code takes it from the current chunk, and calls `reserve` when that is used up. */
export class Arena {
  readonly header: number;
  private readonly workspace: Workspace;
  private chunks: number[] = [];

  constructor(workspace: Workspace) {
    this.workspace = workspace;
    this.header = workspace.zeroed(ARENA.size);
  }

  reserve(bytes: number): void {
    const size = Math.max(bytes, Math.min(FIRST_CHUNK_BYTES * 2 ** this.chunks.length, MAX_CHUNK_BYTES));
    const chunk = this.workspace.allocate(size + SLACK_BYTES);
    this.chunks.push(chunk);
    this.moveTo(chunk, chunk + size);
  }

  /** Copies a string in, and returns its address and its length in bytes. */
  add(text: string): [number, number] {
    const { memory } = this.workspace;
    const bytes = encoder.encode(text);
    if (this.read(ARENA.end) - this.read(ARENA.next) < bytes.length) this.reserve(bytes.length);
    const address = this.read(ARENA.next);
    memory.bytes.set(bytes, address);
    this.moveTo(address + bytes.length, this.read(ARENA.end));
    return [address, bytes.length];
  }

  empty(): void {
    for (const chunk of this.chunks) this.workspace.free(chunk);
    this.chunks = [];
    this.moveTo(0, 0);
  }

  private read(field: number): number {
    return this.workspace.memory.view.getUint32(this.header + field, true);
  }

  private moveTo(next: number, end: number): void {
    const { view } = this.workspace.memory;
    view.setUint32(this.header + ARENA.next, next, true);
    view.setUint32(this.header + ARENA.end, end, true);
  }
}
