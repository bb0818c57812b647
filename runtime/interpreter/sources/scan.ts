import type { Column } from '../../../ir/expressions/expression.ts';
import type { ScanSource } from '../../../ir/pipelines/program.ts';
import { pickedRows, rowRange } from '../../../storage/encodings/selection.ts';
import { liveRows } from '../../../storage/segments/reader.ts';
import { storedTable } from '../../../storage/table.ts';
import { Batch, type Consumer } from '../batch.ts';
import type { Context } from '../context.ts';
import { filter } from '../operators/filter.ts';
import { BATCH_ROWS, Scratch } from '../scratch.ts';
import { groupFilter } from './scan-filters.ts';
import { groupReaders } from './segment-readers.ts';

/** Passes on the rows of a table that are not deleted and that pass the scan's filters. */
export function scan(source: ScanSource, context: Context, next: Consumer): void {
  const table = storedTable(source.table);
  const positions = new Map(source.columns.map(({ column, index, coded }) => [column, coded ? -1 : index]));
  const filters = source.filters.map((each) => groupFilter(each, context.stores));
  const scratch = new Scratch(BATCH_ROWS);
  const live = scratch.ints();
  for (const [index, group] of table.groups.entries()) {
    // The statistics of a segment say nothing about codes or row ids.
    const segmentOf = (column: Column) => group.segments[positions.get(column) ?? -1];
    const tests = filters.map((testsFor) => testsFor(segmentOf));
    if (!tests.every((each) => each !== 'skip')) continue;
    const readers = groupReaders(source, table, index);
    const consumer = filter(tests.flat(), next);
    for (let first = 0; first < group.rows && context.proceed(); first += BATCH_ROWS) {
      const count = Math.min(BATCH_ROWS, group.rows - first);
      const rows = group.live ? pickedRows(live, liveRows(group, first, count, live), first) : rowRange(first, count);
      Batch.of(readers, rows).sendTo(consumer);
    }
  }
  scratch.release();
}
