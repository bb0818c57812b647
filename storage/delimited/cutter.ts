import { TEXT } from '../kernels/text.ts';
import type { Dialect } from './dialect.ts';
import { stageDelimited } from './tokeniser.ts';

/** Bounds the memory that the pieces of very long records would take. */
const MAX_PIECE_BYTES = 32 * 2 ** 20;

/** Cuts delimited text into pieces of equally many records, in buffers that other threads can read. */
export class Cutter {
  private buffer = new Uint8Array(new SharedArrayBuffer(0));
  private readonly spares: SharedArrayBuffer[] = [];
  private size = 0;
  /** How many whole records the buffer is known to hold, and where they end. */
  private records = 0;
  private counted = 0;
  /** The bytes after those records when they were counted. */
  private unfinished = 0;

  constructor(
    private readonly dialect: Dialect,
    private readonly pieceRecords: number,
  ) {}

  /** The text that is in no piece yet. */
  get rest(): Uint8Array {
    return this.buffer.subarray(0, this.size);
  }

  get isOverfull(): boolean {
    return this.size > MAX_PIECE_BYTES;
  }

  /** Takes a chunk, and yields the pieces that it completes. */
  *cut(chunk: Uint8Array): Generator<Uint8Array<SharedArrayBuffer>> {
    this.append(chunk);
    // An unfinished record is scanned again from its start, so waiting until it has doubled keeps the work linear.
    if (this.size - this.counted < 2 * this.unfinished) return;
    while (this.count()) {
      const [piece, rest] = [this.buffer.subarray(0, this.counted), this.buffer.subarray(this.counted, this.size)];
      this.buffer = new Uint8Array(this.spares.pop() ?? new SharedArrayBuffer(this.buffer.length));
      this.size = this.records = this.counted = this.unfinished = 0;
      this.append(rest);
      yield piece;
    }
  }

  /** Takes back the buffer of a piece. Shared buffers are slow to make, and are freed late. */
  reuse(piece: Uint8Array<SharedArrayBuffer>): void {
    this.spares.push(piece.buffer);
  }

  /** Tells whether a piece is complete. */
  private count(): boolean {
    const text = this.buffer.subarray(this.counted, this.size);
    const { kernels, words } = stageDelimited(text, this.dialect);
    this.records += kernels.count_records(text.length, this.pieceRecords - this.records);
    this.counted += words[TEXT.cut / 4];
    this.unfinished = this.size - this.counted;
    return this.records === this.pieceRecords;
  }

  private append(chunk: Uint8Array): void {
    const { rest, size } = this;
    if (size + chunk.length > this.buffer.length) {
      this.buffer = new Uint8Array(new SharedArrayBuffer(2 * (size + chunk.length)));
      this.buffer.set(rest);
    }
    this.buffer.set(chunk, size);
    this.size += chunk.length;
  }
}
