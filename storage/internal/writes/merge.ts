import { SinterError } from '../../../ir/errors.ts';
import { withPauses } from '../../../ir/resumable.ts';
import { takeRows } from '../../vectors/gather.ts';
import { type Rows, valueAt } from '../../vectors/vector.ts';
import { loadBatches } from '../loading/load.ts';
import type { LoadThreads } from '../loading/row-group-task.ts';
import type { Table } from '../table.ts';
import { type ChangedTable, deleteRows } from './delete.ts';

export const changedTwice = (table: Table): SinterError =>
  new SinterError('TOO_MANY_ROWS', `the statement would change a row of "${table.name}" a second time`);

/**
 * Inserts, updates and deletes at once. After the table's columns, each row has the id of the row that it replaces, or
 * NULL, and then whether that one is only deleted.
 */
export async function mergeRows(table: Table, batches: readonly Rows[], threads: LoadThreads): Promise<ChangedTable> {
  const width = table.columns.length;
  const replaced: number[][] = [];
  const added: Rows[] = [];
  for (const { count, vectors } of batches) {
    const [rowIds, kept]: number[][] = [[], []];
    for (let row = 0; row < count; row++) {
      const rowId = valueAt(vectors[width], row);
      if (rowId !== null) rowIds.push(Number(rowId));
      if (!valueAt(vectors[width + 1], row)) kept.push(row);
    }
    const values = vectors.slice(0, width);
    replaced.push(rowIds);
    if (kept.length > 0)
      added.push({
        count: kept.length,
        vectors: kept.length < count ? values.map((each) => takeRows(each, kept)) : values,
      });
    await threads.pause();
  }
  const count = batches.reduce((sum, batch) => sum + batch.count, 0);
  const { table: remaining, count: deleted } = await withPauses(deleteRows(table, replaced), () => threads.pause());
  try {
    if (deleted < replaced.reduce((sum, { length }) => sum + length, 0)) throw changedTwice(table);
    if (added.length === 0) {
      remaining.retain();
      return { table: remaining, count };
    }
    const rows = added.reduce((sum, batch) => sum + batch.count, 0);
    return { table: await loadBatches(remaining, added, threads, rows), count };
  } finally {
    remaining.release();
  }
}
