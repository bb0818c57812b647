import { SinterError } from '../../ir/errors.ts';

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;

/** Room for the line feed at the end, and for a word that is read there. */
const SPARE_BYTES = 4;

/** Bounds the memory that a stray quote can take. */
const MAX_RECORD_BYTES = 64 * 2 ** 20;

/** The part of a stream that has arrived but is not yet consumed. A line feed follows it, so scans need no bound. */
export class StreamWindow {
  bytes = Uint8Array.of(LINE_FEED);
  view = new DataView(this.bytes.buffer);
  start = 0;
  end = 0;
  /** Nothing more will arrive. */
  closed = false;

  get size(): number {
    return this.end - this.start;
  }

  /** Feeds a stream through the window. `drain` consumes all the whole records that it holds. */
  async consume(chunks: AsyncIterable<Uint8Array>, drain: () => void, place: () => string): Promise<void> {
    let unfinished = 0;
    for await (const chunk of chunks) {
      this.append(chunk);
      // An unfinished record is scanned again from its start, so waiting until it has doubled keeps the work linear.
      if (this.size < Math.min(2 * unfinished, MAX_RECORD_BYTES)) continue;
      drain();
      unfinished = this.size;
      if (unfinished <= MAX_RECORD_BYTES) continue;
      const reason = `the record is longer than ${MAX_RECORD_BYTES / 2 ** 20} MiB; is a quote never closed?`;
      throw new SinterError('LIMIT_EXCEEDED', `${place()}: ${reason}`);
    }
    this.closed = true;
    drain();
  }

  /** Adds a chunk. This may move the bytes that are already here. */
  append(chunk: Uint8Array): void {
    const { bytes, start, end, size } = this;
    const needed = size + chunk.length + SPARE_BYTES;
    if (needed > bytes.length) {
      this.bytes = new Uint8Array(2 * needed);
      this.view = new DataView(this.bytes.buffer);
      this.bytes.set(bytes.subarray(start, end));
    } else if (start > 0) bytes.copyWithin(0, start, end);
    this.bytes.set(chunk, size);
    this.start = 0;
    this.end = size + chunk.length;
    this.bytes[this.end] = LINE_FEED;
  }
}
