import { HEADER, packElement } from '../../../../ir/types/nested/packed.ts';
import { descriptionOf, type SqlType } from '../../../../ir/types.ts';
import { joined, viewOf } from '../../../bytes.ts';
import { counting } from '../../../internal/encodings/selection.ts';
import type { Utf8 } from '../../../internal/encodings/sequence.ts';
import { limbsOfNumbers } from '../../../internal/encodings/sequences/limbs.ts';
import { packTexts, packWords, WORD } from '../../../internal/nested/pack.ts';
import type { IndexedVector } from '../../../internal/segments/indexed-vector.ts';
import { SOURCE_BATCH_ROWS } from '../../interchange/batches.ts';
import { textColumn } from '../../writing/from-vectors.ts';
import { type ColumnChunk, type Page, pagesOf } from '../decode/pages.ts';
import { sqlValues } from '../decode/values.ts';
import { maxDefinitionOf } from '../metadata/levels.ts';
import type { Part } from '../metadata/schema.ts';
import { decodingOf } from '../metadata/types.ts';
import { disagreement } from './leaf-cursor.ts';

// The quick way to a list of plain values, or to one field of a list of structs. Each value of a page or a dictionary
// is packed once, and a row is then a run of copies. No string is made.

function packEntries(type: SqlType, entries: IndexedVector['entries']): Utf8 {
  if ('bounds' in entries) return packTexts(entries);
  const [{ physical }, { length }] = [descriptionOf(type), entries];
  if (entries instanceof Float64Array && physical.family === 'exact')
    return packWords(length, limbsOfNumbers(entries).words, false);
  if (!Array.isArray(entries))
    return packWords(
      length,
      new Int32Array(entries.buffer, entries.byteOffset, 2 * length),
      physical.family === 'float',
    );
  const { values, ends = [] } = textColumn(entries.map((entry) => packElement(physical, entry)));
  return { bytes: joined([values, new Uint8Array(WORD)]), bounds: Uint32Array.from([0, ...ends]) };
}

const TRUE: Utf8 = { bytes: Uint8Array.of(HEADER.zero + 1, 1, 0, 0), bounds: Uint32Array.of(0, 2) };

/** The rows that the entries so far have made. The last may still grow. */
class ListRows {
  count = 0;
  private bytes = new Uint8Array(0);
  private size = 0;
  private bounds = new Uint32Array(SOURCE_BATCH_ROWS + 1);
  private nulls = new Uint8Array(SOURCE_BATCH_ROWS);
  private taken = 0;

  /** From the level `listed` on an entry is an element, and from `present` on that is not NULL. */
  constructor(
    private readonly chunk: ColumnChunk,
    private readonly listed: number,
    private readonly present: number,
  ) {}

  /** Adds a page's entries from `first` on, up to the one that would start a row too many. Returns that one. */
  add({ count, definitionLevels, repetitionLevels, codes, values }: Page<Utf8>, first: number): number {
    const { listed, present, bounds, nulls } = this;
    const [packed, ends, hasValues] = [viewOf(values.bytes), values.bounds, values !== TRUE];
    let { size, count: rows } = this;
    let [out, room] = [viewOf(this.bytes), this.bytes.length - WORD];
    let entry = first;
    let taken = first === 0 ? 0 : this.taken;
    for (; entry < count; entry++) {
      const level = definitionLevels[entry];
      const repetition = repetitionLevels[entry];
      if (repetition === 0) {
        if (rows === SOURCE_BATCH_ROWS) break;
        if (level < listed - 1) nulls[rows] = 1;
        bounds[rows++] = size;
      } else if (rows === 0 || level < listed) throw disagreement();
      if (level < listed || repetition > 1) continue;
      const place = level < present || !hasValues ? 0 : codes ? codes[taken++] : taken++;
      const start = ends[place];
      const length = level < present ? 1 : ends[place + 1] - start;
      if (size + length > room) {
        out = viewOf(this.enlarged(size + length + WORD));
        room = out.byteLength - WORD;
      }
      if (level < present) out.setUint8(size, HEADER.null);
      else for (let at = 0; at < length; at += WORD) out.setInt32(size + at, packed.getInt32(start + at, true), true);
      size += length;
    }
    [this.size, this.count, this.taken] = [size, rows, taken];
    return entry;
  }

  /** Starts anew. */
  take(type: SqlType): IndexedVector {
    const { count, bytes, bounds, nulls } = this;
    bounds[count] = this.size;
    [this.count, this.size, this.bytes] = [0, 0, new Uint8Array(bytes.length)];
    [this.bounds, this.nulls] = [new Uint32Array(bounds.length), new Uint8Array(nulls.length)];
    const entries = { bytes, bounds: bounds.subarray(0, count + 1) };
    return {
      type,
      entries,
      places: counting(new Int32Array(count)),
      nulls: nulls.includes(1) ? nulls.subarray(0, count) : undefined,
    };
  }

  private enlarged(size: number): Uint8Array {
    const { bytes } = this;
    this.chunk.allowance.take(2 * size - bytes.length, 'its nested values');
    this.bytes = new Uint8Array(2 * size);
    this.bytes.set(bytes);
    return this.bytes;
  }
}

/** The values of a part whose `listedFrom` is known, from the chunk of its one leaf. */
export function* flatListVectors(
  chunk: ColumnChunk,
  { type, listedFrom = 1, presentFrom }: Part,
  onRounding: () => void,
): Generator<IndexedVector> {
  const decoding = decodingOf(chunk.path[chunk.path.length - 1].element, onRounding);
  const rows = new ListRows(chunk, listedFrom, presentFrom ?? maxDefinitionOf(chunk.path));
  const pages = pagesOf(chunk, (values) =>
    presentFrom === undefined ? packEntries(decoding.type, sqlValues(values, chunk, decoding)) : TRUE,
  );
  for (const page of pages)
    for (let at = rows.add(page, 0); at < page.count; at = rows.add(page, at)) yield rows.take(type);
  yield rows.take(type);
}
