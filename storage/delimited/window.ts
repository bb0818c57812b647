import { LINE_FEED } from './dialect.ts';

/** Room for the line feed at the end, and for a word that is read there. */
const SPARE_BYTES = 4;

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
