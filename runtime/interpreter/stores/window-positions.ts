import type { Column } from '../../../ir/expressions/expression.ts';
import type { WindowPositions } from '../../../ir/plans/window.ts';
import type { Account } from '../budget.ts';
import { type Cells, cellAt } from '../cells.ts';
import { compareInOrder, type SortColumn } from './sort.ts';

/** The first row after `start` that differs from it in one of the keys, or else `end`. */
function endOfEquals(keys: readonly SortColumn[], start: number, end: number): number {
  for (let row = start + 1; row < end; row++) {
    for (const key of keys) if (compareInOrder(cellAt(key.cells, row), cellAt(key.cells, start), key) !== 0) return row;
  }
  return end;
}

/** Finds where each of the sorted rows stands in its partition. */
export function windowPositions(
  partitionKeys: readonly SortColumn[],
  orderKeys: readonly SortColumn[],
  count: number,
  columns: WindowPositions,
  account: Account,
): Map<Column, Cells> {
  const found = new Map<Column, Cells>();
  const [rows, sizes, peerStarts, peerEnds, peerGroups] = [
    columns.row,
    columns.size,
    columns.peerStart,
    columns.peerEnd,
    columns.peerGroup,
  ].map((column) => {
    const values = account.allocate(Float64Array, count);
    found.set(column, { values, nulls: undefined });
    return values;
  });
  for (let start = 0, end = 0; start < count; start = end) {
    end = endOfEquals(partitionKeys, start, count);
    for (let first = start, past = start, group = 0; first < end; first = past, group++) {
      past = endOfEquals(orderKeys, first, end);
      for (let row = first; row < past; row++) {
        rows[row] = row - start;
        sizes[row] = end - start;
        peerStarts[row] = first - start;
        peerEnds[row] = past - start;
        peerGroups[row] = group;
      }
    }
  }
  return found;
}
