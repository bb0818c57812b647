import type { Column } from '../../../ir/expressions/expression.ts';
import type { WindowPositions } from '../../../ir/plans/window.ts';
import type { Account } from '../budget.ts';
import { type Cells, cellAt } from '../cells.ts';
import { inStints, type Stints } from '../stints.ts';
import { compareInOrder, type SortColumn } from './sort.ts';

/** Whether a row differs from the one before it in one of the keys. */
function startsAnew(keys: readonly SortColumn[], row: number): boolean {
  return row === 0 || keys.some((key) => compareInOrder(cellAt(key.cells, row), cellAt(key.cells, row - 1), key) !== 0);
}

/** Finds where each of the sorted rows stands in its partition. */
export function* windowPositions(
  partitionKeys: readonly SortColumn[],
  orderKeys: readonly SortColumn[],
  count: number,
  columns: WindowPositions,
  account: Account,
): Stints<Map<Column, Cells>> {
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
  yield* inStints(count, (start, end) => {
    for (let at = start; at < end; at++) {
      if (startsAnew(partitionKeys, at)) continue;
      const isPeer = !startsAnew(orderKeys, at);
      rows[at] = rows[at - 1] + 1;
      peerStarts[at] = isPeer ? peerStarts[at - 1] : rows[at];
      peerGroups[at] = peerGroups[at - 1] + Number(!isPeer);
    }
  });
  // Ends are found from the last row backwards.
  yield* inStints(count, (start, end) => {
    for (let at = count - 1 - start; at > count - 1 - end; at--) {
      const isLast = at === count - 1 || rows[at + 1] === 0;
      sizes[at] = isLast ? rows[at] + 1 : sizes[at + 1];
      peerEnds[at] = isLast || peerStarts[at + 1] !== peerStarts[at] ? rows[at] + 1 : peerEnds[at + 1];
    }
  });
  return found;
}
