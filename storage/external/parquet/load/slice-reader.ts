import { GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import { withoutPauses } from '../../../../ir/resumable.ts';
import { familyOf, type SqlType, sameType } from '../../../../ir/types.ts';
import { counting } from '../../../internal/encodings/selection.ts';
import type { Utf8 } from '../../../internal/encodings/sequence.ts';
import { limbsIn, readSafeIntegers } from '../../../internal/encodings/sequences/limbs.ts';
import { FULL_TEXT_BYTES } from '../../../internal/segments/group-builder.ts';
import type { IndexedVector } from '../../../internal/segments/indexed-vector.ts';
import type { NumberBuilder } from '../../../internal/segments/number-builder.ts';
import { TextBuilder } from '../../../internal/segments/text-builder.ts';
import { DAMAGED } from '../../../kernels/page-outcomes.ts';
import { pageKernelsIn } from '../../../kernels/pages.ts';
import type { Memory } from '../../../memory/memory.ts';
import { once } from '../../../once.ts';
import { sourceOf } from '../../files/byte-source.ts';
import { converted } from '../../interchange/convert.ts';
import { Allocation, Layout } from '../paged/allocation.ts';
import { ChunkBytes } from '../paged/chunk-bytes.ts';
import { canStayCodes, type Page, PageList } from '../paged/page-list.ts';
import { pagedSegment } from '../paged/paged-segment.ts';
import { physicalForm } from '../paged/physical-forms.ts';
import { PAGE, PageFault, SEGMENT } from '../paged/records.ts';
import type { SegmentShape } from '../paged/shapes.ts';
import type { ChunkSlice } from './split.ts';

type Entries = Float64Array | BigInt64Array | Utf8;

/** Rows that are read at once may overfill a group's text by this much, which only a dictionary of long texts does. */
const MAX_TEXT_BYTES = 2 * FULL_TEXT_BYTES;

const scratch = once(() => ({
  consecutive: counting(new Int32Array(GROUP_ROWS)),
  codes: new Int32Array(GROUP_ROWS),
  numbers: new Float64Array(GROUP_ROWS),
  nulls: new Uint8Array(GROUP_ROWS),
}));

/** Takes the rows of a slice from its pages to a column's builder, by the kernels of scans. Codes stay codes. */
export class SliceReader {
  wasRounded = false;
  private readonly bytes: ChunkBytes;
  private readonly pages: PageList;
  private readonly element: SegmentShape['element'];
  private nextRow: number;
  /** The dictionary's entries, and then the filler for NULL. */
  private dictionary: Entries | undefined;
  private joined: Allocation | undefined;

  /** It gives up once the memory holds more than `ceiling` bytes. */
  constructor(
    private readonly memory: Memory,
    private readonly slice: ChunkSlice,
    private readonly type: SqlType,
    private readonly ceiling: number,
  ) {
    const { bytes, physical, isOptional } = slice;
    this.bytes = new ChunkBytes(memory, sourceOf('', bytes), { start: 0, length: bytes.length }, 1);
    this.pages = new PageList(memory, this.bytes, {
      chunk: { ...slice, start: 0 },
      physical,
      definition: Number(isOptional),
    });
    const exact = physicalForm(physical.name).bytes === 4 ? 'i32' : 'i64';
    this.element = ({ exact, float: 'f64', text: 'text' } as const)[familyOf(slice.type)];
    this.nextRow = slice.firstRow;
  }

  /** Adds the next rows. */
  addTo(builder: NumberBuilder | TextBuilder, rows: number): void {
    const { memory, slice, element, nextRow: firstRow } = this;
    const pages = withoutPauses(this.pages.holding(firstRow, firstRow + rows));
    if (!pages || memory.heldBytes > this.ceiling) throw new Error('its pages are not for the kernels');
    const { dictionary } = this.pages;
    const isCoded = dictionary && canStayCodes(pages, dictionary);
    const { block } = pagedSegment(memory, {
      firstRow,
      rows,
      pages: [...pages],
      dictionary,
      physical: slice.physical,
      shape: { form: isCoded ? 'codes' : 'values', element, codeBytes: 2 },
      translation: undefined,
      range: slice.range,
      mayHaveNulls: slice.isOptional,
      errorFor: (fault) => new PageFault(fault),
      onRounding: () => {
        this.wasRounded = true;
      },
    });
    this.nextRow += rows;
    try {
      const { array, validity } = block.read(({ buffer }) => SEGMENT.at(new Uint32Array(buffer), block.address));
      const entries = isCoded ? this.entriesOf(dictionary) : this.valuesAt(array, rows);
      const places = isCoded
        ? widened(new Uint16Array(memory.bytes.buffer, array, rows), scratch().codes)
        : scratch().consecutive.subarray(0, rows);
      this.add(builder, {
        type: slice.type,
        entries,
        places,
        nulls: validity ? this.nullsAt(validity, rows) : undefined,
      });
    } finally {
      block.release();
      this.joined?.release();
      this.joined = undefined;
    }
  }

  close(): void {
    this.pages.close();
    this.bytes.close();
  }

  private add(builder: NumberBuilder | TextBuilder, given: IndexedVector & { readonly entries: Entries }): void {
    const rows = given.places.length;
    const vector = sameType(given.type, this.type)
      ? given
      : converted(
          { ...given, entries: given.entries === this.dictionary ? given.entries : copyOf(given.entries) },
          this.type,
        );
    if ('values' in vector) builder.addRows(vector, 0, rows);
    else if (builder instanceof TextBuilder) {
      // The filler under a NULL is the empty text.
      builder.addIndexed({ ...vector, nulls: undefined }, 0, rows);
      if (vector.nulls) builder.markNulls(vector.nulls);
    } else builder.addIndexed(vector, 0, rows);
    if (builder instanceof TextBuilder && builder.size > MAX_TEXT_BYTES) throw new Error('its texts are too long');
  }

  private entriesOf({ address, header }: Page): Entries {
    const count = header.count + 1;
    const array = this.memory.view.getUint32(address + PAGE.offsetOf('entries'), true);
    this.dictionary ??= copyOf(this.valuesAt(array, count));
    return this.dictionary;
  }

  /** The values of an array that the kernels have filled. They hold until the next call, or allocation. */
  private valuesAt(array: number, count: number): Entries {
    const { buffer } = this.memory.bytes;
    switch (this.element) {
      case 'i32':
        return asDoubles(new Int32Array(buffer, array, count), scratch().numbers);
      case 'i64':
        return new BigInt64Array(buffer, array, count);
      case 'f64':
        return new Float64Array(buffer, array, count);
      case 'text':
        return this.textsAt(array, count);
    }
  }

  private textsAt(spans: number, count: number): Utf8 {
    const { memory } = this;
    const kernels = pageKernelsIn(memory.wasm);
    const size = kernels.measure_texts(spans, count, MAX_TEXT_BYTES);
    if (size === DAMAGED) throw new Error('its texts are too long');
    const layout = new Layout(0);
    const offsets = [layout.add(4 * (count + 1)), layout.add(size)];
    const joined = new Allocation(memory, layout.bytes);
    this.joined = joined;
    const [bounds, bytes] = offsets.map((offset) => joined.at(offset));
    kernels.join_texts(spans, count, bounds, bytes);
    return {
      bytes: memory.bytes.subarray(bytes, bytes + size),
      bounds: new Uint32Array(memory.bytes.buffer, bounds, count + 1),
    };
  }

  private nullsAt(validity: number, rows: number): Uint8Array | undefined {
    if (pageKernelsIn(this.memory.wasm).count_flags(validity, 0, rows) === rows) return undefined;
    const [bitmap, nulls] = [this.memory.bytes.subarray(validity), scratch().nulls.subarray(0, rows)];
    for (let row = 0; row < rows; row++) nulls[row] = ~(bitmap[row >> 3] >> (row & 7)) & 1;
    return nulls;
  }
}

function widened(codes: Uint16Array, out: Int32Array): Int32Array {
  for (let row = 0; row < codes.length; row++) out[row] = codes[row];
  return out.subarray(0, codes.length);
}

function asDoubles(integers: Int32Array, out: Float64Array): Float64Array {
  for (let row = 0; row < integers.length; row++) out[row] = integers[row];
  return out.subarray(0, integers.length);
}

/** The entries in memory of their own. Integers become doubles if all are safe. */
function copyOf(entries: Entries): Entries {
  if ('bounds' in entries) return { bytes: entries.bytes.slice(), bounds: entries.bounds.slice() };
  if (entries instanceof Float64Array) return entries.slice();
  const numbers = new Float64Array(entries.length);
  return readSafeIntegers(limbsIn(entries, 8), numbers) ? numbers : entries.slice();
}
