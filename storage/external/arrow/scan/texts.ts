import { bytesBetween, viewOf } from '../../../bytes.ts';
import { checkTextBytes } from '../../../internal/segments/text-builder.ts';
import { ARROW, arrowBench, REFUSED } from '../../../kernels/arrow.ts';
import { rowsIn } from '../../../row-counts.ts';
import { type ArraySlice, offsetAt } from '../array.ts';
import { VIEW_BYTES } from '../metadata/schema.ts';
import { type StagedSegment, stageValidity, stageValues } from './staging.ts';

/** Texts that lie end to end, with one more offset than there are rows. */
interface Texts {
  readonly rows: number;
  readonly offsets: Uint8Array;
  readonly bytes: Uint8Array;
}

/** Views may lie anywhere in their buffers. Copying the bytes between them pays up to this many times their own. */
const MAX_SPREAD = 8;
const MAX_BUFFERS = 4096;

/** It is undefined if the first or the last offset strays. Under a NULL that is no damage. */
function delimitedTexts({ array, first, rows }: ArraySlice, width: number): Texts | undefined {
  const offsets = bytesBetween(array.offsets, first * width, (first + rows + 1) * width);
  const [start, end] = [0, rows].map((row) => offsetAt(viewOf(offsets), row, width) - array.firstOffset);
  return start >= 0 && start <= end && end <= array.values.length
    ? { rows, offsets, bytes: array.values.subarray(start, end) }
    : undefined;
}

function viewedTexts(slice: ArraySlice): Texts | undefined {
  const { rows, array } = slice;
  const { data } = array;
  const stageViews = (textBytes?: number) => {
    const bench = arrowBench(textBytes);
    stageValues(bench, [slice], VIEW_BYTES, ARROW.first);
    if (stageValidity(bench, [slice])) bench.kernels.fill_nulls128(ARROW.validity, rows, ARROW.first, ARROW.zeros);
    return bench;
  };
  if (data.length > MAX_BUFFERS) return undefined;
  const measuring = stageViews();
  const table = ARROW.table / 4;
  for (let buffer = 0; buffer < data.length; buffer++) measuring.words.set([2 ** 31 - 1, 0], table + 2 * buffer);
  const length = measuring.kernels.measure_views(ARROW.first, rows, ARROW.table, data.length);
  if (length === REFUSED) return undefined;
  checkTextBytes(length);
  const parts = data.map((bytes, buffer) => {
    const [start, end] = measuring.words.subarray(table + 2 * buffer);
    return { start, bytes: bytesBetween(bytes, Math.min(start, end), end) };
  });
  const spread = parts.reduce((sum, { bytes }) => sum + bytes.length, 0);
  if (spread > MAX_SPREAD * (length + VIEW_BYTES * rows)) return undefined;
  const { kernels, bytes, words } = stageViews(spread + length);
  const offsetsEnd = ARROW.second + 4 * (rows + 1);
  let at = offsetsEnd;
  for (const [buffer, part] of parts.entries()) {
    bytes.set(part.bytes, at);
    words[table + buffer] = at - part.start;
    at += part.bytes.length;
  }
  kernels.gather_views(ARROW.first, rows, ARROW.table, ARROW.second, at);
  return { rows, offsets: bytes.slice(ARROW.second, offsetsEnd), bytes: bytes.slice(at, at + length) };
}

/** A plain array of text. It is undefined if the kernels find fault with the buffers, or something under a NULL. */
export function stageTexts(slices: readonly ArraySlice[]): StagedSegment | undefined {
  const { type } = slices[0].array.field;
  if (!('isText' in type) || !type.isText) return undefined;
  const width = type.kind === 'bytes' ? type.offsetWidth : 4;
  const parts = slices.map((slice) => (type.kind === 'bytes' ? delimitedTexts(slice, width) : viewedTexts(slice)));
  if (!parts.every((part) => part !== undefined)) return undefined;
  const [rows, length] = [rowsIn(slices), parts.reduce((sum, { bytes }) => sum + bytes.length, 0)];
  checkTextBytes(length);
  const bench = arrowBench(length);
  const [{ kernels }, address, header] = [bench, ARROW.second, 4 * (rows + 1)];
  let [out, size] = [address, header];
  for (const { rows: count, offsets, bytes } of parts) {
    bench.bytes.set(offsets, ARROW.first);
    bench.bytes.set(bytes, address + size);
    if (kernels[`place_offsets${8 * width}`](ARROW.first, count, address, out, size, bytes.length) === REFUSED)
      return undefined;
    out += 4 * count;
    size += bytes.length;
  }
  const nullCount = stageValidity(bench, slices) ? kernels.count_empty_nulls(ARROW.validity, rows, address) : 0;
  if (nullCount === REFUSED || !kernels.is_utf8(address + header, length)) return undefined;
  return { bench, address, size, encoded: { kind: 'plain', element: 'text', offset: 0 }, rows, nullCount };
}
