import type { FormatElement } from '../../../ir/format.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { type ListCoded, OFFSET_ROWS } from '../../../ir/formats/nested.ts';
import { contains, INT128, SAFE_INTEGERS } from '../../../ir/range.ts';
import type { EncodedSegment } from '../../../ir/sources/row-group.ts';
import { packElement } from '../../../ir/types/nested/packed.ts';
import { heldAsInteger } from '../../../ir/types/physical.ts';
import { pickedRows, rowAt, rowRange, type Selection } from '../encodings/selection.ts';
import type { Utf8 } from '../encodings/sequence.ts';
import { limbsOfNumbers } from '../encodings/sequences/limbs.ts';
import { sequenceOfTexts } from '../segments/text-builder.ts';
import { packTexts, packWords, zipElements } from './pack.ts';

/** Fills the first `rows.count` places of `out`. */
export type ReadInto<Out> = (segment: EncodedSegment, rows: Selection, out: Out) => void;

/** The ways to read any segment. */
export interface SegmentReaders {
  readonly numbers: ReadInto<Float64Array>;
  readonly bigints: ReadInto<bigint[]>;
  readonly texts: ReadInto<string[]>;
  readonly nulls: ReadInto<Uint8Array>;
  utf8(segment: EncodedSegment, rows: Selection): Utf8 | undefined;
}

/** Some rows of a segment of lists as packed values, put together from the leaves without generated code. */
export function assembleLists(segment: EncodedSegment, list: ListCoded, rows: Selection, read: SegmentReaders): Utf8 {
  const places = elementPlaces(segment, list, rows, read);
  const parts: Utf8[] = [];
  for (let at = 0, end = 0; at < places.elements.length; at = end) {
    const { elements } = places;
    const piece = Math.floor(elements[at] / GROUP_ROWS);
    // A row that is selected twice starts its elements again.
    for (
      end++;
      end < elements.length && elements[end] > elements[end - 1] && elements[end] < (piece + 1) * GROUP_ROWS;
    )
      end++;
    const selected =
      elements[end - 1] - elements[at] === end - at - 1
        ? rowRange(elements[at] % GROUP_ROWS, end - at)
        : pickedRows(elements.slice(at, end).map((element) => element % GROUP_ROWS));
    parts.push(packed(list.children[1 + piece], list.holds[0], selected, read));
  }
  const bytes = new Uint8Array(parts.reduce((size, { bounds }) => size + bounds[bounds.length - 1], 0));
  const bounds = new Uint32Array(rows.count + 1);
  let [row, size, before] = [0, 0, 0];
  for (const part of parts) {
    const count = part.bounds.length - 1;
    for (; row < rows.count && places.ends[row] <= before + count; row++)
      bounds[row + 1] = size + part.bounds[places.ends[row] - before];
    bytes.set(part.bytes.subarray(0, part.bounds[count]), size);
    [size, before] = [size + part.bounds[count], before + count];
  }
  return { bytes, bounds };
}

/** The numbers of the elements of some rows, and for each row how many of those have come by its end. */
function elementPlaces({ block }: EncodedSegment, list: ListCoded, rows: Selection, read: SegmentReaders) {
  const stride = Math.floor(rowAt(rows, 0) / OFFSET_ROWS);
  const first = stride * OFFSET_ROWS;
  const lengths = new Float64Array(rowAt(rows, rows.count - 1) + 1 - first);
  read.numbers(list.children[0], rowRange(first, lengths.length), lengths);
  const offsets = new Int32Array(lengths.length);
  offsets[0] = block.read((view) => view.getUint32(list.offset + 4 * stride, true));
  for (let i = 1; i < offsets.length; i++) offsets[i] = offsets[i - 1] + lengths[i - 1];
  const { only } = list;
  if (only !== undefined)
    for (let i = 0; i < offsets.length; i++)
      [offsets[i], lengths[i]] = lengths[i] > only ? [offsets[i] + only, 1] : [0, 0];
  const ends = new Int32Array(rows.count);
  for (let i = 0, count = 0; i < ends.length; i++) ends[i] = count += lengths[rowAt(rows, i) - first];
  const elements = new Int32Array(ends[ends.length - 1]);
  for (let i = 0, at = 0; i < ends.length; i++)
    for (let element = offsets[rowAt(rows, i) - first]; at < ends[i]; ) elements[at++] = element++;
  return { elements, ends };
}

/** Some rows of a child, each as an element. */
function packed(segment: EncodedSegment, element: FormatElement, rows: Selection, read: SegmentReaders): Utf8 {
  const [{ encoded }, { count }] = [segment, rows];
  const nulls = segment.nullCount > 0 ? new Uint8Array(count) : undefined;
  if (nulls) read.nulls(segment, rows, nulls);
  if (encoded.kind === 'list') return zipElements([assembleLists(segment, encoded, rows, read)], count, true, nulls);
  if (encoded.kind === 'struct') {
    const fields = encoded.children.map((field, at) => packed(field, encoded.holds[at], rows, read));
    return zipElements(fields, count, true, nulls);
  }
  const values = packedLeaves(segment, element, rows, read);
  return nulls ? zipElements([values], count, false, nulls) : values;
}

const WIDE = heldAsInteger(INT128);

function packedLeaves(segment: EncodedSegment, element: FormatElement, rows: Selection, read: SegmentReaders): Utf8 {
  const filled = <Out>(reader: ReadInto<Out>, out: Out): Out => {
    reader(segment, rows, out);
    return out;
  };
  if (element === 'text') return packTexts(read.utf8(segment, rows) ?? sequenceOfTexts(filled(read.texts, [])));
  if (segment.range && !contains(SAFE_INTEGERS, segment.range))
    return sequenceOfTexts(filled(read.bigints, []).map((value) => packElement(WIDE, value)));
  const numbers = filled(read.numbers, new Float64Array(rows.count));
  return packWords(
    rows.count,
    element === 'f64' ? new Int32Array(numbers.buffer) : limbsOfNumbers(numbers).words,
    element === 'f64',
  );
}
