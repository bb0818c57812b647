import { aligned } from './scratch.ts';
import { type ByteStrings, VALUE_SCRATCH } from './values.ts';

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

/** Sorts some rows by their values, in place. */
export function sortRows({ bytes, bounds, count }: ByteStrings, order: (typeof SORT_ORDERS)[number], rows: Int32Array) {
  const spare = SORTING.records + SORT_RECORD.size * rows.length;
  const boundsAt = aligned(spare + (SORT_RECORD.size + SORT_RANGE.size) * rows.length);
  const bytesAt = aligned(boundsAt + (bounds?.byteLength ?? 0));
  const bench = VALUE_SCRATCH.reserve(bytesAt + bytes.length);
  const { words } = bench;
  bench.bytes.set(bytes, bytesAt);
  if (bounds) words.set(bounds, boundsAt / 4);
  const [first, step] = [(SORTING.records + SORT_RECORD.row) / 4, SORT_RECORD.size / 4];
  for (let i = 0; i < rows.length; i++) words[first + step * i] = rows[i];
  const width = bounds ? 0 : bytes.length / count;
  bench.kernels.sort_rows(rows.length, SORT_ORDERS.indexOf(order), width, boundsAt, bytesAt, spare);
  for (let i = 0; i < rows.length; i++) rows[i] = words[first + step * i];
  return rows;
}
