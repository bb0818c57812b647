import type { Table } from '../table.ts';
import { type Rows, takeRows } from '../vector.ts';
import { appendRows } from './append.ts';
import { type ChangedTable, deleteRows } from './delete.ts';

/**
 * Deletes rows and appends their new values. The last vector holds each row's id; where an id is repeated, its first
 * values count. Keys must be unique only at the end, so rows can swap theirs.
 */
export function updateRows(table: Table, rows: Rows): ChangedTable {
  const rowIds = rows.vectors[table.columns.length];
  const { table: remaining, count } = deleteRows(table, rowIds);
  try {
    if (count === rows.count) return { table: appendRows(remaining, rows), count };
    const kept = firstOccurrences(rowIds.values);
    const vectors = rows.vectors.map((vector) => takeRows(vector, kept));
    return { table: appendRows(remaining, { count, vectors }), count };
  } finally {
    remaining.release();
  }
}

function firstOccurrences(values: ArrayLike<unknown>): number[] {
  const rows = new Map<unknown, number>();
  for (let row = 0; row < values.length; row++) if (!rows.has(values[row])) rows.set(values[row], row);
  return [...rows.values()];
}
