import { aligned } from '../bytes.ts';
import type { Utf8 } from '../internal/encodings/sequence.ts';
import { temporary, temporaryCopy } from '../memory/arena.ts';
import type { KernelInstance } from './scratch.ts';
import { type ByteStrings, distinctIn, stageValues, VALUE_SCRATCH, VALUES } from './values.ts';

/** A row that is being sorted, with the part of its value that is being compared. */
export const SORT_RECORD = { key: 0, row: 8, size: 16 };

/** Records that are still to be sorted: their addresses, and the bytes that their values are known to share. */
export const SORT_RANGE = { start: 0, end: 4, depth: 8, size: 12 };

/** Where `sort_rows` has a counter for each digit, and the records. The rest follows them. */
export const SORTING = { counters: 0, records: 1024 };

/** What the values are. Doubles sort as in a dictionary: -0 before 0, and JavaScript's own NaN last. */
export const SORT_ORDERS = ['texts', 'wide', 'doubles'] as const;

export interface SortingKernels {
  /** Sorts the records. Without a `width`, the values have bounds. `spare` has room for the records, and as many ranges. */
  sort_rows(count: number, order: number, width: number, bounds: number, bytes: number, spare: number): number;
}

type SortOrder = (typeof SORT_ORDERS)[number];

/** Where the room that the sorting of some rows takes ends. */
const sortingEnd = (rows: number): number => aligned(SORTING.records + (2 * SORT_RECORD.size + SORT_RANGE.size) * rows);

function sortIn(
  { kernels, words }: KernelInstance<SortingKernels>,
  { bytes, bounds, count }: ByteStrings,
  at: { readonly bounds: number; readonly bytes: number },
  order: SortOrder,
  rows: Int32Array,
): Int32Array {
  const [recorded, step] = [words.subarray((SORTING.records + SORT_RECORD.row) >> 2), SORT_RECORD.size >> 2];
  copyStrided(rows, 1, recorded, step, rows.length);
  const [width, spare] = [bounds ? 0 : bytes.length / count, SORTING.records + SORT_RECORD.size * rows.length];
  kernels.sort_rows(rows.length, SORT_ORDERS.indexOf(order), width, at.bounds, at.bytes, spare);
  copyStrided(recorded, step, rows, 1, rows.length);
  return rows;
}

function copyStrided(from: Int32Array, fromStep: number, to: Int32Array, toStep: number, count: number): void {
  for (let i = 0; i < count; i++) to[toStep * i] = from[fromStep * i];
}

function numberIds(ids: Uint16Array, sortedRows: Int32Array, codeById: Uint16Array): void {
  for (let code = 0; code < sortedRows.length; code++) codeById[ids[sortedRows[code]]] = code;
}

/** Sorts some rows by their values, in place. There may be more than a segment has. */
export function sortRows(values: ByteStrings, order: SortOrder, rows: Int32Array): Int32Array {
  const { bytes, bounds } = values;
  const at = { bounds: sortingEnd(rows.length), bytes: sortingEnd(rows.length) + aligned(bounds?.byteLength ?? 0) };
  const bench = VALUE_SCRATCH.reserve(at.bytes + bytes.length);
  bench.bytes.set(bytes, at.bytes);
  if (bounds) bench.words.set(bounds, at.bounds / 4);
  return sortIn(bench, values, at, order, rows);
}

/** A segment's distinct values in ascending order. The arrays are temporary. */
export interface SortedValues {
  /** The row in which each first occurs. */
  readonly firstRows: Int32Array;
  /** For each row, the position of its value among them. */
  readonly codes: Uint16Array;
  /** Present if they are texts. */
  readonly texts?: Utf8;
}

/** Finds a segment's distinct values and sorts them, unless there are more than `limit`. */
export function sortDistinct(values: ByteStrings, order: SortOrder, limit: number): SortedValues | undefined {
  const { bytes, bounds } = values;
  const bench = stageValues(bytes, bounds, bounds ? aligned(bounds.byteLength) + bytes.length : 0);
  const distinct = distinctIn(bench, values, limit);
  if (!distinct) return undefined;
  const firstRows = sortIn(bench, values, VALUES, order, distinct.firstRows);
  const codeById = temporary(Uint16Array, firstRows.length);
  numberIds(distinct.ids, firstRows, codeById);
  const sorted = {
    firstRows: temporaryCopy(Int32Array, firstRows),
    codes: temporaryCopy(Uint16Array, translated(distinct.ids, codeById)),
  };
  if (!bounds) return sorted;
  const out = bench.extra + aligned(bounds.byteLength);
  const size = bench.kernels.gather_texts(firstRows.length, bench.extra, out);
  const ends = new Uint32Array(bench.bytes.buffer, bench.extra, firstRows.length + 1);
  return {
    ...sorted,
    texts: {
      bytes: temporaryCopy(Uint8Array, bench.bytes.subarray(out, out + size)),
      bounds: temporaryCopy(Uint32Array, ends),
    },
  };
}

/** Replaces each id by its code, in place. */
export function translated(ids: Uint16Array, codeById: Uint16Array): Uint16Array {
  for (let row = 0; row < ids.length; row++) ids[row] = codeById[ids[row]];
  return ids;
}
