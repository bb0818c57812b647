import type { Column } from '../../../../ir/expressions/expression.ts';
import type { StoredPositions } from '../../../../ir/pipelines/stores.ts';
import { compareInOrder } from '../../../../ir/plans/ordering.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import { type Vector, valueAt } from '../../../../storage/vectors/vector.ts';
import { inSlices } from '../../slices.ts';
import type { Account } from '../budget.ts';
import type { SortColumn } from './sort.ts';

/** Whether a row differs from the one before it in one of the keys. */
function startsAnew(keys: readonly SortColumn[], row: number): boolean {
  return (
    row === 0 || keys.some((key) => compareInOrder(valueAt(key.vector, row), valueAt(key.vector, row - 1), key) !== 0)
  );
}

/** Finds where each of the sorted rows stands in its partition. */
export function* windowPositions(
  partitionKeys: readonly SortColumn[],
  orderKeys: readonly SortColumn[],
  count: number,
  columns: StoredPositions,
  account: Account,
): Resumable<Map<Column, Vector>> {
  const found = new Map<Column, Vector>();
  const allocate = (column: Column) => {
    const values = account.allocate(Float64Array, count);
    found.set(column, { type: column.type, values, nulls: undefined });
    return values;
  };
  const [rows, sizes] = [columns.row, columns.size].map(allocate);
  yield* inSlices(count, (start, end) => {
    for (let at = start; at < end; at++) if (!startsAnew(partitionKeys, at)) rows[at] = rows[at - 1] + 1;
  });
  yield* findEnds(rows, sizes, (next) => rows[next] === 0);
  if (!('peerStart' in columns)) return found;

  const [peerStarts, peerEnds, peerGroups] = [columns.peerStart, columns.peerEnd, columns.peerGroup].map(allocate);
  yield* inSlices(count, (start, end) => {
    for (let at = start; at < end; at++) {
      if (rows[at] === 0) continue;
      const isPeer = !startsAnew(orderKeys, at);
      peerStarts[at] = isPeer ? peerStarts[at - 1] : rows[at];
      peerGroups[at] = peerGroups[at - 1] + Number(!isPeer);
    }
  });
  yield* findEnds(rows, peerEnds, (next) => peerStarts[next] === rows[next]);
  return found;
}

/** Gives each row the position after the last row of its range, going from the last row backwards. */
function findEnds(rows: Float64Array, ends: Float64Array, startsRange: (row: number) => boolean): Resumable {
  const last = rows.length - 1;
  return inSlices(rows.length, (start, end) => {
    for (let at = last - start; at > last - end; at--)
      ends[at] = at === last || startsRange(at + 1) ? rows[at] + 1 : ends[at + 1];
  });
}
