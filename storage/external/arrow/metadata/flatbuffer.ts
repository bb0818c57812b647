import { viewOf } from '../../../bytes.ts';
import { checkedText } from '../../interchange/decoding.ts';

/** A length or a position of 64 bits. One beyond 2^53 is rounded, which no sound one is. */
export function sizeAt(view: DataView, at: number): number {
  const high = view.getInt32(at + 4, true);
  if (high < 0) throw new Error('a length is negative');
  return high * 2 ** 32 + view.getUint32(at, true);
}

/** Structs of one size, end to end. */
export interface FlatVector {
  readonly view: DataView;
  readonly count: number;
}

/** A table of FlatBuffers, in which Arrow keeps its metadata. Its fields go by number, and reading outside it throws. */
export class FlatTable {
  private constructor(
    private readonly view: DataView,
    private readonly at: number,
  ) {}

  static rootOf(bytes: Uint8Array): FlatTable {
    const view = viewOf(bytes);
    return new FlatTable(view, view.getUint32(0, true));
  }

  /** Of all the metadata that it is a part of. */
  get byteLength(): number {
    return this.view.byteLength;
  }

  /** An integer, a flag or an enumeration. A writer leaves out one that has its default. */
  integer(field: number, bytes: 1 | 2 | 4, absent = 0): number {
    const [{ view }, at] = [this, this.placeOf(field)];
    if (!at) return absent;
    return bytes === 1 ? view.getUint8(at) : bytes === 2 ? view.getInt16(at, true) : view.getInt32(at, true);
  }

  size(field: number): number {
    const at = this.placeOf(field);
    return at && sizeAt(this.view, at);
  }

  long(field: number): bigint {
    const at = this.placeOf(field);
    return at ? this.view.getBigInt64(at, true) : 0n;
  }

  text(field: number): string {
    const { view, count } = this.structs(field, 1);
    return checkedText(new Uint8Array(view.buffer, view.byteOffset, count));
  }

  table(field: number): FlatTable | undefined {
    const at = this.placeOf(field);
    return at ? this.tableFrom(at) : undefined;
  }

  tables(field: number): FlatTable[] {
    const { view, count } = this.structs(field, 4);
    const first = view.byteOffset - this.view.byteOffset;
    return Array.from({ length: count }, (_, i) => this.tableFrom(first + 4 * i));
  }

  structs(field: number, bytes: number): FlatVector {
    const [{ view }, at] = [this, this.placeOf(field)];
    const start = at && at + view.getUint32(at, true) + 4;
    const count = at && view.getUint32(start - 4, true);
    if (start + count * bytes > view.byteLength) throw new Error('a list is longer than the metadata');
    return { view: new DataView(view.buffer, view.byteOffset + start, count * bytes), count };
  }

  private tableFrom(reference: number): FlatTable {
    return new FlatTable(this.view, reference + this.view.getUint32(reference, true));
  }

  /** Where a field is, or 0. */
  private placeOf(field: number): number {
    const { view, at } = this;
    const [slots, slot] = [at - view.getInt32(at, true), 4 + 2 * field];
    const offset = slot < view.getUint16(slots, true) ? view.getUint16(slots + slot, true) : 0;
    return offset && at + offset;
  }
}
