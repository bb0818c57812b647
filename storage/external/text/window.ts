import { SinterError } from '../../../ir/errors.ts';
import { LINE_FEED } from '../../kernels/text.ts';

/** Bounds the memory that a stray quote can take. */
const MAX_RECORD_BYTES = 64 * 2 ** 20;

/** So much text stays in the cache while it is copied and read. */
export const SLICE_BYTES = 2 ** 18;

/** The part of a stream that has arrived but is not yet consumed. A line feed follows it, so scans need no bound. */
export class StreamWindow {
  bytes = Uint8Array.of(LINE_FEED);
  start = 0;
  end = 0;
  /** The line that the reader has reached. */
  line = 1;
  /** No more of the last record will arrive. */
  closed = false;
  private unfinished = 0;

  /** `name` is what messages call the stream. */
  constructor(private readonly name: string) {}

  get size(): number {
    return this.end - this.start;
  }

  /** The stream's name and the line, for a message. */
  get place(): string {
    return `${this.name}, line ${this.line}`;
  }

  /**
   * Adds a chunk, and has `drain` consume the whole records. With `closed`, the chunk ends where a record does.
   * An empty chunk asks for those that have been put off.
   */
  async feed(chunk: Uint8Array, closed: boolean, drain: () => Promise<void>): Promise<void> {
    this.append(chunk);
    this.closed = closed;
    // An unfinished record is scanned again from its start, so waiting until it has doubled keeps the work linear.
    if (!closed && chunk.length > 0 && this.size < Math.min(2 * this.unfinished, MAX_RECORD_BYTES)) return;
    await drain();
    this.unfinished = this.size;
    if (this.size <= MAX_RECORD_BYTES) return;
    const reason = `the record is longer than ${MAX_RECORD_BYTES / 2 ** 20} MiB; is a quote never closed?`;
    throw new SinterError('LIMIT_EXCEEDED', `${this.place}: ${reason}`);
  }

  /** Consumes all that the window holds, and returns it. */
  take(): Uint8Array {
    const rest = this.bytes.subarray(this.start, this.end);
    this.start = this.end;
    this.unfinished = 0;
    return rest;
  }

  /** Adds a chunk. This may move the bytes that are already here. */
  append(chunk: Uint8Array): void {
    const { bytes, start, end, size } = this;
    // Shared memory is copied five times as fast if both sides are equally far from the start of a word.
    const first = (chunk.byteOffset - size) & 7;
    const needed = first + size + chunk.length + 1;
    if (needed > bytes.length) {
      this.bytes = new Uint8Array(2 * needed);
      this.bytes.set(bytes.subarray(start, end), first);
    } else bytes.copyWithin(first, start, end);
    this.bytes.set(chunk, first + size);
    this.start = first;
    this.end = first + size + chunk.length;
    this.bytes[this.end] = LINE_FEED;
  }
}
