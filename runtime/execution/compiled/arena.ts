import { ARENA } from '../../../ir/prebuilt/abi.ts';
import type { Workspace } from './workspace.ts';

/** Chunks double from this size, so a query with little text takes little memory. */
const FIRST_CHUNK_BYTES = 4096;
/** Bounds the unused end of the last chunk. At this size a new chunk is rare beside the text that fills it. */
const MAX_CHUNK_BYTES = 2 ** 20;

/** Room for the text of a morsel, unless that takes more than this share of the memory that is left. */
const [WORKER_CHUNK_BYTES, WORKER_SHARE] = [2 ** 22, 1 / 256];

/** Generated code copies text 16 bytes at a time. */
const SLACK_BYTES = 16;

/** Short ASCII is copied sooner than the encoder is called. */
const SHORT_TEXT = 256;
const NOT_ASCII = /[\u0080-\uffff]/;

const encoder = new TextEncoder();

/** Room for text. Generated code takes it from the current chunk, and calls `reserve` when that is used up. */
export class Arena {
  readonly header: number;
  private readonly workspace: Workspace;
  private readonly maxChunkBytes: number;
  private readonly chunks: number[] = [];
  private leastChunkBytes = 0;

  /** The chunks of an arena that is filled afresh for each morsel grow until one is enough. */
  constructor(workspace: Workspace, isReused = false) {
    this.workspace = workspace;
    this.maxChunkBytes = isReused ? Infinity : MAX_CHUNK_BYTES;
    this.header = workspace.zeroed(ARENA.size);
  }

  /** A worker stands still whenever it has to ask for room, so its arena starts with plenty, where memory allows. */
  headStart(): this {
    this.leastChunkBytes = Math.floor(
      Math.min(WORKER_CHUNK_BYTES, WORKER_SHARE * this.workspace.memory.availableBytes),
    );
    this.reserve(0);
    return this;
  }

  reserve(bytes: number): void {
    const doubled = Math.min(FIRST_CHUNK_BYTES * 2 ** this.chunks.length, this.maxChunkBytes);
    const size = Math.max(bytes, doubled, this.leastChunkBytes);
    const chunk = this.workspace.allocate(size + SLACK_BYTES);
    this.chunks.push(chunk);
    this.write(ARENA.start, chunk);
    this.write(ARENA.next, chunk);
    this.write(ARENA.end, chunk + size);
  }

  /** The address of room for this many bytes. */
  take(bytes: number): number {
    if (this.read(ARENA.end) - this.read(ARENA.next) < bytes) this.reserve(bytes);
    const address = this.read(ARENA.next);
    this.write(ARENA.next, address + bytes);
    return address;
  }

  /** Copies a string in, and writes its address and its length in bytes to a field. */
  addAt(field: number, text: string): void {
    const { memory } = this.workspace;
    const encoded = text.length > SHORT_TEXT || NOT_ASCII.test(text) ? encoder.encode(text) : undefined;
    const length = encoded?.length ?? text.length;
    const address = this.take(length);
    const { bytes, view } = memory;
    if (encoded) bytes.set(encoded, address);
    else for (let at = 0; at < length; at++) bytes[address + at] = text.charCodeAt(at);
    view.setUint32(field, address, true);
    view.setUint32(field + 4, length, true);
  }

  /** Keeps only the latest chunk, and starts it afresh. */
  empty(): void {
    for (const chunk of this.chunks.splice(0, this.chunks.length - 1)) this.workspace.free(chunk);
    this.write(ARENA.next, this.read(ARENA.start));
  }

  private read(field: number): number {
    return this.workspace.memory.view.getUint32(this.header + field, true);
  }

  private write(field: number, address: number): void {
    this.workspace.memory.view.setUint32(this.header + field, address, true);
  }
}
