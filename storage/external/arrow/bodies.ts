import { viewOf } from '../../bytes.ts';
import { loadBytesDecompressor } from '../codecs/decompress.ts';
import type { ByteSource, Extent } from '../files/byte-source.ts';
import type { DecompressionBudget } from '../files/decompression-budget.ts';
import { type ArraySlice, type ArrowArray, NO_BYTES, offsetAt } from './array.ts';
import { type RecordBatch, rowBytesOf, type StoredArray } from './metadata/record-batch.ts';
import { ReadAhead } from './read-ahead.ts';

/** A batch of up to so many bytes is read whole, and its neighbours with it, since a read for each buffer costs more. */
const [SMALL_BODY_BYTES, READ_AHEAD_BYTES] = [32 * 1024, 256 * 1024];

/** A compressed buffer starts with its length, or with this if it is stored as it is. */
const NOT_COMPRESSED = -1n;

/** Some rows of a record batch. */
export interface BatchPiece {
  readonly batch: RecordBatch;
  readonly first: number;
  readonly rows: number;
}

/** Gives the same memory for one round of reads after another, as fresh memory costs more than the reading. */
class Rooms {
  private bytes = NO_BYTES;
  private used = 0;

  take(length: number): Uint8Array | undefined {
    const start = this.used;
    this.used += 8 * Math.ceil(length / 8);
    return this.used <= this.bytes.length ? this.bytes.subarray(start, start + length) : undefined;
  }

  renew(): void {
    if (this.used > this.bytes.length) this.bytes = new Uint8Array(Math.ceil(1.25 * this.used));
    this.used = 0;
  }
}

/**
 * Reads columns from the bodies of one file's batches, in order. Of a flat column that is not compressed it reads only
 * the rows that are asked for. Any other is held whole until its next batch is read.
 */
export class BodyReader {
  private readonly ahead: ReadAhead;
  private readonly rooms = new Rooms();
  private allowance: DecompressionBudget;
  private small: { readonly batch: RecordBatch; readonly bytes: Promise<Uint8Array> } | undefined;
  /** The latest whole array of each column, and the latest entries of each dictionary. */
  private readonly held = new Map<number, { readonly batch: RecordBatch; readonly array: Promise<ArrowArray> }>();
  private readonly entries = new Map<string, { readonly parts: unknown; readonly arrays: Promise<ArrowArray[]> }>();

  constructor(
    private readonly source: ByteSource,
    private readonly budget: DecompressionBudget,
  ) {
    this.ahead = new ReadAhead(source, READ_AHEAD_BYTES);
    this.allowance = budget.rest();
  }

  /** The slices that have been given are no longer in use. */
  renew(): void {
    this.rooms.renew();
    this.allowance = this.budget.rest();
  }

  /** Damage is thrown as an Error. Several columns of one batch may be on their way at once. */
  async slice({ batch, first, rows }: BatchPiece, position: number): Promise<ArraySlice> {
    const stored = batch.column(position);
    const isWhole = batch.codec || stored.children.length > 0 || stored.data.length > 0;
    if (!isWhole) {
      // Bitmaps are read from a byte's first bit on.
      const lead = first % 8;
      return { array: await this.rowsOf(stored, batch, first - lead, rows + lead), first: lead, rows };
    }
    const known = this.held.get(position);
    const array = known?.batch === batch ? known.array : this.whole(stored, batch);
    this.held.set(position, { batch, array });
    return { array: await array, first, rows };
  }

  /** The entries of a dictionary. The list is the same object for as long as the dictionary stays. */
  dictionary({ dictionaries }: RecordBatch, id: string): Promise<ArrowArray[]> {
    const [parts, known] = [dictionaries.get(id), this.entries.get(id)];
    if (known && known.parts === parts) return known.arrays;
    const arrays = Promise.all((parts ?? []).map((part) => this.whole(part.column(0), part)));
    this.entries.set(id, { parts, arrays });
    return arrays;
  }

  private async rowsOf(stored: StoredArray, batch: RecordBatch, first: number, length: number): Promise<ArrowArray> {
    const { field, buffers, nullCount } = stored;
    const { type } = field;
    const part = async (extent: Extent | undefined, start: number, end: number) => {
      if (!extent) return NO_BYTES;
      if (!(start >= 0 && start <= end && end <= extent.length)) throw new Error('a value lies outside its buffer');
      return this.read(batch, { start: extent.start + start, length: end - start }, true);
    };
    const rowsIn = (extent: Extent | undefined, rowBytes: number, more = 0) =>
      part(extent, first * rowBytes, Math.ceil((first + length + more) * rowBytes));
    const [validity, offsets, fixed, dictionary] = await Promise.all([
      nullCount > 0 && buffers.validity ? rowsIn(buffers.validity, 1 / 8) : undefined,
      type.kind === 'bytes' ? rowsIn(buffers.offsets, type.offsetWidth, 1) : NO_BYTES,
      type.kind === 'bytes' ? NO_BYTES : rowsIn(buffers.values, rowBytesOf(type) ?? 0),
      type.kind === 'dictionary' ? this.dictionary(batch, type.id) : [],
    ]);
    const array = {
      field,
      length,
      validity,
      firstBit: 0,
      offsets,
      sizes: NO_BYTES,
      data: [],
      children: [],
      dictionary,
    };
    if (type.kind !== 'bytes') return { ...array, values: fixed, firstOffset: 0 };
    const [firstOffset, end] = [0, length].map((row) => offsetAt(viewOf(offsets), row, type.offsetWidth));
    return { ...array, values: await part(buffers.values, firstOffset, end), firstOffset };
  }

  private async whole(stored: StoredArray, batch: RecordBatch): Promise<ArrowArray> {
    const { field, length, nullCount, buffers } = stored;
    const unpacked = (extent: Extent | undefined) => this.unpacked(batch, extent);
    const [validity, offsets, sizes, values, data, children, dictionary] = await Promise.all([
      nullCount > 0 && buffers.validity ? unpacked(buffers.validity) : undefined,
      unpacked(buffers.offsets),
      unpacked(buffers.sizes),
      unpacked(buffers.values),
      Promise.all(stored.data.map(unpacked)),
      Promise.all(stored.children.map((child) => this.whole(child, batch))),
      field.type.kind === 'dictionary' ? this.dictionary(batch, field.type.id) : [],
    ]);
    return { field, length, validity, firstBit: 0, offsets, sizes, values, firstOffset: 0, data, children, dictionary };
  }

  private async unpacked(batch: RecordBatch, extent: Extent | undefined): Promise<Uint8Array> {
    if (!extent?.length) return NO_BYTES;
    const bytes = await this.read(batch, extent, false);
    if (!batch.codec) return bytes;
    const size = viewOf(bytes).getBigInt64(0, true);
    if (size === NOT_COMPRESSED) return bytes.subarray(8);
    if (size === 0n) return NO_BYTES;
    this.allowance.take(Number(size), 'its compressed buffers');
    return (await loadBytesDecompressor(batch.codec))(bytes.subarray(8), Number(size));
  }

  /** Bytes that are `fleeting` hold only until the reader is renewed. */
  private async read(batch: RecordBatch, { start, length }: Extent, fleeting: boolean): Promise<Uint8Array> {
    if (length === 0) return NO_BYTES;
    const { body } = batch;
    if (body.length <= SMALL_BODY_BYTES) {
      if (this.small?.batch !== batch) this.small = { batch, bytes: this.ahead.read(body.start, body.length) };
      return (await this.small.bytes).subarray(start - body.start, start - body.start + length);
    }
    // The metadata may name the same bytes for any number of buffers.
    this.allowance.take(length, 'its buffers');
    const bytes = await this.source.read(start, length, fleeting ? this.rooms.take(length) : undefined);
    if (bytes.length < length) throw new Error('it is cut short');
    return bytes;
  }
}
