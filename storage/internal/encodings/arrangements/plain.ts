import type { FormatElement } from '../../../../ir/format.ts';
import { type Plain, padded } from '../../../../ir/formats/encoded.ts';
import { contains, INT32, INT64, INT128, type Range } from '../../../../ir/range.ts';
import { boundsOf, familyOf, type SqlType } from '../../../../ir/types.ts';
import { copierBetween } from '../../../bytes.ts';
import { temporary } from '../../../memory/arena.ts';
import { decodeTexts } from '../../../utf8.ts';
import type { Encoding } from '../encoding.ts';
import { rowAt, type Selection } from '../selection.ts';
import type { Sequence, Texts, Utf8 } from '../sequence.ts';
import { gatherTexts } from '../sequences/gather.ts';
import { copyLimbs, limbsIn, limbsOfNumbers } from '../sequences/limbs.ts';

/** The bytes that one value takes; for text, that is its offset. */
export const ELEMENT_BYTES: Record<FormatElement, number> = { i32: 4, i64: 8, i128: 16, f64: 8, text: 4 };

const INTEGER_ELEMENTS = [
  { element: 'i32', range: INT32 },
  { element: 'i64', range: INT64 },
  { element: 'i128', range: INT128 },
] as const;

/** The narrowest element that holds a range. */
const integerElement = (values: Range): FormatElement =>
  INTEGER_ELEMENTS.find(({ range }) => contains(range, values))?.element ?? 'i128';

/** The element that holds all the values of a type. */
export function elementOfType(type: SqlType): FormatElement {
  const family = familyOf(type);
  return family === 'exact' ? integerElement(boundsOf(type)) : family === 'float' ? 'f64' : 'text';
}

/** The wanted element if it holds the values; if none is wanted, the narrowest that does. */
export function elementFor(sequence: Sequence, wanted: FormatElement | undefined): FormatElement | undefined {
  return fittingElements(sequence).find((element) => element === (wanted ?? element));
}

function fittingElements(sequence: Sequence): FormatElement[] {
  if (sequence.kind === 'texts') return ['text'];
  if (sequence.kind === 'doubles') return ['f64'];
  const values = { min: BigInt(sequence.min), max: BigInt(sequence.max) };
  return INTEGER_ELEMENTS.filter(({ range }) => contains(range, values)).map(({ element }) => element);
}

/** The size of a plain array, padding aside. */
export function plainBits(sequence: Sequence, element: FormatElement): number {
  return 8 * (sequence.count * ELEMENT_BYTES[element] + (sequence.kind === 'texts' ? sequence.bytes.length : 0));
}

/** Lays the values out as a plain array, which is temporary. */
export function plainArray(sequence: Sequence, element: FormatElement): ArrayBufferView {
  if (sequence.kind === 'texts') return textArray(sequence);
  if (element === 'i64' || element === 'i128') return limbArray(sequence, ELEMENT_BYTES[element]);
  const array = temporary<Int32Array | Float64Array>(
    element === 'i32' ? Int32Array : Float64Array,
    padded(sequence.count),
  );
  if (sequence.kind !== 'wide') array.set(sequence.values());
  return array;
}

function limbArray(sequence: Exclude<Sequence, Texts>, bytes: number): Int32Array {
  const array = limbsIn(temporary(Uint8Array, padded(sequence.count) * bytes), bytes);
  copyLimbs(sequence.kind === 'wide' ? sequence.limbs() : limbsOfNumbers(sequence.values()), array);
  return array.words;
}

function textArray({ count, bytes, bounds }: Texts): Uint8Array {
  const header = 4 * (count + 1);
  const array = temporary(Uint8Array, header + bytes.length);
  const offsets = new Uint32Array(array.buffer, array.byteOffset, count + 1);
  addTo(bounds, header, offsets);
  array.set(bytes, header);
  return array;
}

function addTo(bounds: Uint32Array, distance: number, out: Uint32Array): void {
  for (let i = 0; i < out.length; i++) out[i] = bounds[i] + distance;
}

/** Reads doubles, or safe integers, from a plain array. */
export function readPlainNumbers({ element, offset }: Plain, rows: Selection, out: Float64Array, view: DataView): void {
  const { count } = rows;
  if (element === 'f64') for (let i = 0; i < count; i++) out[i] = view.getFloat64(offset + 8 * rowAt(rows, i), true);
  else if (element === 'i32') for (let i = 0; i < count; i++) out[i] = view.getInt32(offset + 4 * rowAt(rows, i), true);
  else {
    const stride = ELEMENT_BYTES[element];
    for (let i = 0; i < count; i++) {
      const at = offset + stride * rowAt(rows, i);
      out[i] = view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);
    }
  }
}

/** Reads integers of any size from a plain array. */
export function readPlainBigints({ element, offset }: Plain, rows: Selection, out: bigint[], view: DataView): void {
  const stride = ELEMENT_BYTES[element];
  for (let i = 0; i < rows.count; i++) {
    const at = offset + stride * rowAt(rows, i);
    if (element === 'i32') out[i] = BigInt(view.getInt32(at, true));
    else if (element === 'i64') out[i] = view.getBigInt64(at, true);
    else out[i] = (view.getBigInt64(at + 8, true) << 64n) + view.getBigUint64(at, true);
  }
}

/** Reads text from a plain array. The bytes are copied first, because browsers decode no shared memory. */
function readPlainTexts(encoded: Plain, rows: Selection, out: string[], view: DataView): void {
  const { bytes, bounds } = readUtf8(encoded, rows, view);
  decodeTexts(bytes, bounds, out);
}

/** Reads a plain array into a new one, as the values of a kind of sequence. */
export function readPlain(
  array: Plain,
  rows: Selection,
  kind: Sequence['kind'],
  view: DataView,
): Float64Array | bigint[] | string[] {
  const filled = <T>(read: (array: Plain, rows: Selection, out: T, view: DataView) => void, out: T): T => {
    read(array, rows, out, view);
    return out;
  };
  if (kind === 'texts') return filled(readPlainTexts, []);
  return kind === 'wide' ? filled(readPlainBigints, []) : filled(readPlainNumbers, new Float64Array(rows.count));
}

const readUtf8 = ({ offset, paged }: Plain, rows: Selection, view: DataView): Utf8 =>
  (paged ? readSpans : readAdjacent)(offset, rows, view);

function readAdjacent(offset: number, rows: Selection, view: DataView): Utf8 {
  const { first, count, picks } = rows;
  const bytes = new Uint8Array(view.buffer, view.byteOffset + offset, view.byteLength - offset);
  const bounds = new Uint32Array(view.buffer, bytes.byteOffset + 4 * first, rowAt(rows, count - 1) - first + 2);
  if (picks) return gatherTexts({ bytes, bounds }, picks.subarray(0, count));
  const rebased = bounds.slice();
  for (let i = 0; i <= count; i++) rebased[i] -= bounds[0];
  return { bytes: bytes.slice(bounds[0], bounds[count]), bounds: rebased };
}

function readSpans(offset: number, rows: Selection, view: DataView): Utf8 {
  const { count } = rows;
  const spans = new Uint32Array(view.buffer, view.byteOffset + offset, 2 * (rowAt(rows, count - 1) + 1));
  const bounds = new Uint32Array(count + 1);
  for (let i = 0; i < count; i++) bounds[i + 1] = bounds[i] + spans[2 * rowAt(rows, i) + 1];
  const bytes = new Uint8Array(bounds[count]);
  const copy = copierBetween(new Uint8Array(view.buffer), bytes);
  for (let i = 0; i < count; i++) copy(spans[2 * rowAt(rows, i)], bounds[i + 1] - bounds[i], bounds[i]);
  return { bytes, bounds };
}

/** Values as they are. It holds anything. */
export const plain: Encoding<'array'> = {
  propose(sequence, { format }) {
    const element = elementFor(sequence, format.element);
    if (!element) return undefined;
    return {
      cost: plainBits(sequence, element),
      write: (target) => ({ kind: 'plain', element, offset: target.append(plainArray(sequence, element)) }),
    };
  },
  readNumbers: (encoded, rows, out, { view }) => readPlainNumbers(encoded, rows, out, view),
  readBigints: (encoded, rows, out, { view }) => readPlainBigints(encoded, rows, out, view),
  readUtf8: (encoded, rows, { view }) => readUtf8(encoded, rows, view),
  readTexts: (encoded, rows, out, { view }) => readPlainTexts(encoded, rows, out, view),
};
