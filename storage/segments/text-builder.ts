import { SinterError } from '../../ir/errors.ts';
import type { Datum } from '../../ir/scalar.ts';
import type { Texts } from '../encodings/sequence.ts';
import { ColumnBuilder } from './column-builder.ts';

/** Within the longest string of every JavaScript engine, so that any part of a segment can be decoded at once. */
const MAX_SEGMENT_BYTES = 500 * 2 ** 20;

const encoder = new TextEncoder();

/** Collects text as UTF-8. A NULL is filled with empty text. */
export class TextBuilder extends ColumnBuilder {
  /** To add valid UTF-8, call {@link reserve}, write it here, and call {@link endValue}. */
  bytes = new Uint8Array(1024);
  private readonly bounds: Uint32Array;

  constructor(capacity: number) {
    super(capacity);
    this.bounds = new Uint32Array(capacity + 1);
  }

  /** The bytes of text so far. */
  get size(): number {
    return this.bounds[this.count];
  }

  /** Makes room for a value, and returns where it starts. */
  reserve(length: number): number {
    const at = this.size;
    if (at + length > this.bytes.length) {
      const larger = new Uint8Array(Math.max(at + length, 2 * this.bytes.length));
      larger.set(this.bytes.subarray(0, at));
      this.bytes = larger;
    }
    return at;
  }

  endValue(end: number): void {
    if (end > MAX_SEGMENT_BYTES) {
      throw new SinterError('LIMIT_EXCEEDED', `a column has over ${MAX_SEGMENT_BYTES} bytes of text in one row group`);
    }
    this.bounds[++this.count] = end;
  }

  addDatum(value: Datum): void {
    const text = String(value);
    const at = this.reserve(3 * text.length);
    const { bytes } = this;
    let ascii = 0;
    for (; ascii < text.length && text.charCodeAt(ascii) < 0x80; ascii++) bytes[at + ascii] = text.charCodeAt(ascii);
    this.endValue(at + (ascii === text.length ? ascii : encoder.encodeInto(text, bytes.subarray(at)).written));
  }

  protected addGap(): void {
    this.endValue(this.size);
  }

  protected takeSequence(): Texts {
    const { count, size } = this;
    return { kind: 'texts', count, bytes: this.bytes.subarray(0, size), bounds: this.bounds.subarray(0, count + 1) };
  }
}
