import type { Column } from '../../../ir/expressions/expression.ts';
import { BIGINT } from '../../../ir/types.ts';
import type { Selection } from '../../../storage/internal/encodings/selection.ts';
import type { Reader, Readers } from './batch.ts';
import type { Cells } from './cells.ts';
import { gather, slice } from './gather.ts';
import type { Scratch } from './scratch.ts';

/** The position of a row in the store that a pipeline reads. */
export const POSITION: Column = { name: 'position', type: BIGINT };

/** Reads positions, counted from `base`. */
export function positionReader(base: number): Reader {
  return ({ first, count, picks }, scratch) => {
    const values = scratch.doubles();
    for (let i = 0; i < count; i++) values[i] = base + first + (picks ? picks[i] : i);
    return { values, nulls: undefined };
  };
}

function readCells(cells: Cells, { first, count, picks }: Selection, scratch: Scratch): Cells {
  if (!picks) return slice(cells, first, first + count);
  if (first === 0) return gather(cells, picks, scratch);
  const rows = scratch.ints();
  for (let i = 0; i < count; i++) rows[i] = first + picks[i];
  return gather(cells, rows, scratch);
}

/** Readers for columns that lie in cells. */
export function cellReaders(columns: Iterable<readonly [Column, Cells]>): Map<Column, Reader> {
  return new Map(
    Array.from(columns, ([column, cells]) => [column, (rows, scratch) => readCells(cells, rows, scratch)]),
  );
}

/** The same, with {@link POSITION}. */
export const sourceReaders = (columns: Iterable<readonly [Column, Cells]>): Readers =>
  cellReaders(columns).set(POSITION, positionReader(0));
