import type { Encoded, RowList } from '../../../../ir/formats/encoded.ts';
import { type DecodingSource, numbersAt } from '../encoding.ts';
import { pickedRows, rowAt, rowRange, type Selection } from '../selection.ts';
import { entriesAround, entriesAt } from './row-list.ts';

/**
 * Lists the rows whose code is NaN, unless there are more than `limit`, and then the last row. Those rows get the code
 * of another, so that they widen nothing.
 */
export function splitOff(codes: Float64Array, limit: number): Int32Array | undefined {
  const filler = codes.find((code) => !Number.isNaN(code)) ?? 0;
  const rows: number[] = [];
  for (let row = 0; row < codes.length; row++) {
    if (!Number.isNaN(codes[row])) continue;
    if (rows.push(row) > limit) return undefined;
    codes[row] = filler;
  }
  rows.push(codes.length - 1);
  return Int32Array.from(rows);
}

/** The exceptions among some rows: their entries in the list, and their places among the rows. */
function exceptionsAt(list: RowList, rows: Selection, source: DecodingSource): [Selection, number[]] {
  const around = !rows.picks && entriesAround(list, rows, source);
  if (around) {
    const places = Array.from(around[1], (row) => row - rows.first).filter((place) => place < rows.count);
    return [rowRange(around[0], places.length), places];
  }
  const entries = entriesAt(list, rows, source);
  const listedRows = numbersAt(source, list.ends, entries);
  const places: number[] = [];
  for (let i = 0; i < rows.count; i++) if (listedRows[i] === rowAt(rows, i)) places.push(i);
  return [pickedRows(Int32Array.from(places, (place) => rowAt(entries, place))), places];
}

/** Overwrites the values of the rows that are exceptions. */
export function patch<T>(
  { runs, values, ends }: Partial<RowList>,
  rows: Selection,
  out: { [place: number]: T },
  source: DecodingSource,
  read: (values: Encoded, entries: Selection) => ArrayLike<T>,
): void {
  if (!runs || !values || !ends) return;
  const [entries, places] = exceptionsAt({ runs, values, ends }, rows, source);
  const exceptions = places.length > 0 ? read(values, entries) : [];
  for (const [i, place] of places.entries()) out[place] = exceptions[i];
}
