import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { withPauses } from '../../../ir/resumable.ts';
import { clearBit, fullBitmap } from '../../bitmap.ts';
import { takeRows } from '../../vectors/gather.ts';
import type { Rows, Vector } from '../../vectors/vector.ts';
import { loadBatches } from '../loading/load.ts';
import type { LoadThreads } from '../loading/row-group-task.ts';
import type { Table } from '../table.ts';
import { type ChangedTable, deleteRows } from './delete.ts';

/** So many rows are copied between pauses when some must be left out. */
const BATCH_ROWS = 4096;

/**
 * Deletes rows and appends their new values. The last vector holds each row's id; where an id is repeated, its first
 * values count. Keys must be unique only at the end, so rows can swap theirs.
 */
export async function updateRows(table: Table, rows: Rows, threads: LoadThreads): Promise<ChangedTable> {
  const rowIds = rows.vectors[table.columns.length];
  const { table: remaining, count } = await withPauses(deleteRows(table, [rowIds.values]), () => threads.pause());
  try {
    const batches = count === rows.count ? [rows] : firstOccurrences(rows, rowIds);
    return { table: await loadBatches(remaining, batches, threads, count), count };
  } finally {
    remaining.release();
  }
}

function* firstOccurrences({ count, vectors }: Rows, { values: rowIds }: Vector): Generator<Rows> {
  const unseen: Uint8Array[] = [];
  for (let start = 0; start < count; start += BATCH_ROWS) {
    const kept: number[] = [];
    for (let row = start; row < Math.min(count, start + BATCH_ROWS); row++) {
      const rowId = Number(rowIds[row]);
      const group = Math.floor(rowId / GROUP_ROWS);
      unseen[group] ??= fullBitmap(GROUP_ROWS);
      if (clearBit(unseen[group], rowId % GROUP_ROWS)) kept.push(row);
    }
    yield { count: kept.length, vectors: vectors.map((vector) => takeRows(vector, kept)) };
  }
}
