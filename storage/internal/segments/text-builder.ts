import { expected, SinterError } from '../../../ir/errors.ts';
import type { Datum } from '../../../ir/scalar.ts';
import { copyBytes } from '../../bytes.ts';
import { translated } from '../../kernels/sorting.ts';
import { codesOf, type Sequence, type Texts } from '../encodings/sequence.ts';
import { findCoding } from '../encodings/sequences/find-coding.ts';
import { gatherTexts } from '../encodings/sequences/gather.ts';
import { fromCoding } from '../encodings/sequences/structured.ts';
import { ColumnBuilder, type ColumnValues } from './column-builder.ts';
import type { IndexedVector } from './indexed-vector.ts';

/** Within the longest string of every JavaScript engine, so that any part of a segment can be decoded at once. */
const MAX_SEGMENT_BYTES = 500 * 2 ** 20;

export function checkTextBytes(bytes: number): void {
  if (bytes > MAX_SEGMENT_BYTES)
    throw new SinterError('LIMIT_EXCEEDED', `a column has over ${MAX_SEGMENT_BYTES} bytes of text in one row group`);
}

/** A buffer above this size is given up once it proves mostly empty, or every column could keep one for its longest value. */
const MAX_IDLE_BYTES = 1 << 20;

const encoder = new TextEncoder();

/** Collects text as UTF-8. Rows that repeat a dictionary's entry share one copy. A NULL is filled with empty text. */
export class TextBuilder extends ColumnBuilder {
  private bytes = new Uint8Array(1024);
  private readonly bounds: Uint32Array;
  private copies = 0;
  /** For each row, the number of its copy. */
  private readonly ids: Uint16Array;
  /** The bytes of the rows that have no copy of their own. */
  private repeated = 0;
  /** The latest dictionary, and for each of its entries one more than the number of its copy, or 0. */
  private known: { readonly entries: IndexedVector['entries']; readonly ids: Int32Array } | undefined;

  constructor(capacity: number) {
    super(capacity);
    this.bounds = new Uint32Array(capacity + 1);
    this.ids = new Uint16Array(capacity);
  }

  /** The bytes of text in all the rows so far. */
  get size(): number {
    return this.bounds[this.copies] + this.repeated;
  }

  /** Adds valid UTF-8 that lies end to end, between some bounds that count from `base`. */
  addAdjacent(source: Uint8Array, base: number, between: Int32Array | Uint32Array): void {
    const { ids, bounds, count, copies } = this;
    const last = between.length - 2;
    const [from, to] = [between[0], between[last + 1]];
    const at = this.reserve(to - from);
    copyBytes(source, base + from, base + to, this.bytes, at);
    for (let i = 0; i < last; i++) {
      ids[count + i] = copies + i;
      bounds[copies + i + 1] = at - from + between[i + 1];
    }
    this.count += last;
    this.copies += last;
    this.endValue(at - from + to);
  }

  addDatum(value: Datum): void {
    const text = String(value);
    const at = this.reserve(3 * text.length);
    const { bytes } = this;
    let ascii = 0;
    for (; ascii < text.length && text.charCodeAt(ascii) < 0x80; ascii++) bytes[at + ascii] = text.charCodeAt(ascii);
    this.endValue(at + (ascii === text.length ? ascii : encoder.encodeInto(text, bytes.subarray(at)).written));
  }

  addIndexed({ entries, places, nulls }: IndexedVector, start: number, end: number): void {
    if ('bounds' in entries && !nulls && areConsecutive(places.subarray(start, end))) {
      this.addAdjacent(entries.bytes, 0, entries.bounds.subarray(places[start], places[end - 1] + 2));
      return;
    }
    if (this.known?.entries !== entries) {
      this.known = { entries, ids: new Int32Array('bounds' in entries ? entries.bounds.length : entries.length) };
    }
    const knownIds = this.known.ids;
    for (let row = start; row < end; row++) {
      row = this.addRepeats(knownIds, places, nulls, row, end);
      if (row === end) break;
      if (nulls?.[row]) this.addNull();
      else {
        this.addEntry(entries, places[row]);
        knownIds[places[row]] = this.copies;
      }
    }
  }

  override take(): ColumnValues {
    const textBytes = this.size;
    return { ...super.take(), textBytes };
  }

  protected addGaps(count: number): void {
    for (let i = 0; i < count; i++) this.endValue(this.bounds[this.copies]);
  }

  protected takeSequence(): Sequence {
    const { count, copies, bounds } = this;
    const bytes = this.bytes.subarray(0, bounds[copies]);
    const texts: Texts = { kind: 'texts', count: copies, bytes, bounds: bounds.subarray(0, copies + 1) };
    const ids = this.ids.subarray(0, count);
    if (this.bytes.length > Math.max(MAX_IDLE_BYTES, 8 * bytes.length)) this.bytes = new Uint8Array(1024);
    this.copies = this.repeated = 0;
    this.known = undefined;
    if (copies === count) return texts;
    return copies > (3 / 4) * count ? gatherTexts(texts, new Int32Array(ids)) : coded(texts, ids);
  }

  /** Makes room for a value, and returns where it starts. */
  private reserve(length: number): number {
    const at = this.bounds[this.copies];
    if (at + length > this.bytes.length) {
      const larger = new Uint8Array(Math.max(at + length, 2 * this.bytes.length));
      larger.set(this.bytes.subarray(0, at));
      this.bytes = larger;
    }
    return at;
  }

  private endValue(end: number): void {
    checkTextBytes(end);
    this.ids[this.count++] = this.copies;
    this.bounds[++this.copies] = end;
  }

  /** Adds rows for as long as their entries have been copied, and returns where they end. */
  private addRepeats(
    knownIds: Int32Array,
    places: Int32Array,
    nulls: Uint8Array | undefined,
    start: number,
    end: number,
  ): number {
    const { ids, bounds } = this;
    let row = start;
    for (; row < end && !nulls?.[row]; row++) {
      const id = knownIds[places[row]] - 1;
      if (id < 0) break;
      ids[this.count++] = id;
      this.repeated += bounds[id + 1] - bounds[id];
    }
    return row;
  }

  private addEntry(entries: IndexedVector['entries'], place: number): void {
    if (!('bounds' in entries)) this.addDatum(entries[place]);
    else {
      const [from, to] = [entries.bounds[place], entries.bounds[place + 1]];
      const at = this.reserve(to - from);
      copyBytes(entries.bytes, from, to, this.bytes, at);
      this.endValue(at + to - from);
    }
  }
}

/** At most a row group's strings, as UTF-8. */
export function sequenceOfTexts(texts: readonly Datum[]): Texts {
  const builder = new TextBuilder(texts.length);
  for (const text of texts) builder.addDatum(text);
  return builder.take().sequence as Texts;
}

function areConsecutive(places: Int32Array): boolean {
  for (let i = 1; i < places.length; i++) if (places[i] !== places[0] + i) return false;
  return places.length > 0;
}

/** Only the copies are hashed and sorted, and their numbers turn into codes. */
function coded(copies: Texts, ids: Uint16Array): Sequence {
  const { entries, codes } = expected(findCoding(copies, Infinity), 'coding');
  return fromCoding({ entries, codes: codesOf(translated(ids, new Uint16Array(codes.values())), entries.count) });
}
