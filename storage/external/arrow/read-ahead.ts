import type { ByteSource } from '../files/byte-source.ts';

/** Reads more than it is asked for, so that small parts which follow each other share one read. */
export class ReadAhead {
  private start = 0;
  private bytes: Uint8Array = new Uint8Array(0);

  constructor(
    private readonly source: ByteSource,
    private readonly leastBytes: number,
  ) {}

  /** Throws if the source ends before the bytes do. */
  async read(offset: number, length: number): Promise<Uint8Array> {
    if (!(offset >= 0 && length >= 0 && offset + length <= this.source.size)) throw new Error('it is cut short');
    if (offset < this.start || offset + length > this.start + this.bytes.length) {
      const bytes = await this.source.read(offset, Math.max(length, this.leastBytes));
      if (bytes.length < length) throw new Error('it is cut short');
      [this.start, this.bytes] = [offset, bytes];
    }
    return this.bytes.subarray(offset - this.start, offset - this.start + length);
  }
}
