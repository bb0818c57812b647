import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import type { Scalar } from '../../../ir/scalar.ts';
import { NO_ROW } from '../../vectors/gather.ts';
import { scalarReader } from '../../vectors/vector.ts';
import { pickedRows } from '../encodings/selection.ts';
import { readVector } from '../segments/reader.ts';
import type { Table } from '../table.ts';

/** The stored values of the rows with these ids, and NULLs for {@link NO_ROW}. */
export function fetchRows(
  { columns, groups }: Table,
  rowIds: readonly number[],
  positions = [...columns.keys()],
): Scalar[][] {
  const rows = rowIds.map(() => positions.map((): Scalar => null));
  const found = [...rowIds.keys()].filter((at) => rowIds[at] !== NO_ROW).sort((a, b) => rowIds[a] - rowIds[b]);
  for (let start = 0, end = 0; start < found.length; start = end) {
    const group = Math.floor(rowIds[found[start]] / GROUP_ROWS);
    while (end < found.length && rowIds[found[end]] < (group + 1) * GROUP_ROWS) end++;
    const places = found.slice(start, end);
    const picks = pickedRows(Int32Array.from(places, (at) => rowIds[at] % GROUP_ROWS));
    for (const [place, column] of positions.entries()) {
      const read = scalarReader(readVector(groups[group].segments[column], columns[column].type, picks));
      for (const [i, at] of places.entries()) rows[at][place] = read(i);
    }
  }
  return rows;
}
