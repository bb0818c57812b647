import type { SharedBuffers } from '../../internal/loading/shared-buffers.ts';
import { TEXT } from '../../kernels/text.ts';
import type { CsvDialect } from './dialect.ts';
import { stageDelimited } from './tokeniser.ts';

/** Bounds the memory that the splits of very long records would take. */
const MAX_SPLIT_BYTES = 32 * 2 ** 20;

/**
 * Cuts delimited text into input splits of equally many records, in buffers that other threads can read. Shared memory is
 * copied five times as fast if both sides are equally far from the start of a word, so a split may start a little way in.
 */
export class InputSplitter {
  private buffer = new Uint8Array(new SharedArrayBuffer(0));
  private start = 0;
  private end = 0;
  /** How many whole records the buffer is known to hold, and where they end. */
  private records = 0;
  private counted = 0;
  /** The bytes after those records when they were counted. */
  private unfinished = 0;

  constructor(
    private readonly dialect: CsvDialect,
    private readonly splitRecords: number,
    private readonly buffers: SharedBuffers,
  ) {}

  /** The text that is in no split yet. */
  get rest(): Uint8Array {
    return this.buffer.subarray(this.start, this.end);
  }

  get isOverfull(): boolean {
    return this.end > MAX_SPLIT_BYTES;
  }

  /** Takes a chunk, and yields the splits that it completes. */
  *take(chunk: Uint8Array): Generator<Uint8Array<SharedArrayBuffer>> {
    this.append(chunk);
    // An unfinished record is scanned again from its start, so waiting until it has doubled keeps the work linear.
    if (this.end - this.counted < 2 * this.unfinished) return;
    while (this.count()) {
      const [split, rest] = [
        this.buffer.subarray(this.start, this.counted),
        this.buffer.subarray(this.counted, this.end),
      ];
      this.buffer = new Uint8Array(this.buffers.take(this.end));
      this.start = this.end = this.records = this.unfinished = 0;
      this.append(rest);
      yield split;
    }
  }

  /** Tells whether a split is complete. */
  private count(): boolean {
    const from = this.counted & ~7;
    const { kernels, words } = stageDelimited(this.buffer.subarray(from, this.end), this.dialect);
    this.records += kernels.count_records(this.counted - from, this.end - from, this.splitRecords - this.records);
    this.counted = from + words[TEXT.cut / 4];
    this.unfinished = this.end - this.counted;
    return this.records === this.splitRecords;
  }

  private append(chunk: Uint8Array): void {
    if (this.end === 0) this.start = this.end = this.counted = chunk.byteOffset & 7;
    const { buffer, end } = this;
    if (end + chunk.length > buffer.length) {
      this.buffer = new Uint8Array(this.buffers.take(end + chunk.length));
      this.buffer.set(buffer.subarray(0, end));
    }
    this.buffer.set(chunk, end);
    this.end += chunk.length;
  }
}
