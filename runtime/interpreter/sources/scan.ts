import type { Column } from '../../../ir/expressions/expression.ts';
import type { ScanSource } from '../../../ir/pipelines/program.ts';
import { pickedRows, rowRange, type Selection } from '../../../storage/encodings/selection.ts';
import type { RowGroup } from '../../../storage/segment.ts';
import { liveRows } from '../../../storage/segments/reader.ts';
import { storedTable } from '../../../storage/table.ts';
import { Batch, type Consumer } from '../batch.ts';
import type { Context } from '../context.ts';
import { filter } from '../operators/filter.ts';
import { BATCH_ROWS, Scratch } from '../scratch.ts';
import { type PackedTest, testPicks, testRows } from './packed-test.ts';
import { groupFilter } from './scan-filters.ts';
import { groupReaders } from './segment-readers.ts';

/** How many rows a filter has been given so far, and how many it has kept. */
interface Score {
  seen: number;
  passed: number;
}

type ScoredTest = readonly [PackedTest, Score];

const passRate = ([, { seen, passed }]: ScoredTest): number => passed / (seen + 1);

/** Passes on the rows of a table that are not deleted and that pass the scan's filters. */
export function scan(source: ScanSource, context: Context, next: Consumer): void {
  const table = storedTable(source.table);
  const positions = new Map(source.columns.map(({ column, index, coded }) => [column, coded ? -1 : index]));
  const filters = source.filters.map((each) => groupFilter(each, context.stores));
  const scores = filters.map((): Score => ({ seen: 0, passed: 0 }));
  const scratch = new Scratch(BATCH_ROWS);
  const kept = scratch.ints();
  for (const [index, group] of table.groups.entries()) {
    // The statistics of a segment say nothing about codes or row ids.
    const segmentOf = (column: Column) => group.segments[positions.get(column) ?? -1];
    const tests = filters.map((testsFor) => testsFor(segmentOf));
    if (!tests.every((each) => each !== 'skip')) continue;
    const readers = groupReaders(source, table, index);
    // No packed test can fail, so they may overtake the others, and go in the order that has dropped the most rows.
    const packed = tests.flatMap((each, i): ScoredTest[] => (each.packed ? [[each.packed, scores[i]]] : []));
    packed.sort((a, b) => passRate(a) - passRate(b));
    const consumer = filter(
      tests.flatMap((each) => each.decoded ?? []),
      next,
    );
    for (let first = 0; first < group.rows && context.proceed(); first += BATCH_ROWS) {
      Batch.of(readers, survivors(group, first, packed, kept)).sendTo(consumer);
    }
  }
  scratch.release();
}

/** Of one batch of rows, those that are not deleted and that pass the tests. */
function survivors(group: RowGroup, first: number, tests: readonly ScoredTest[], kept: Int32Array): Selection {
  const all = Math.min(BATCH_ROWS, group.rows - first);
  let count = group.live ? liveRows(group, first, all, kept) : all;
  for (const [test, score] of tests) {
    score.seen += count;
    count = (count < all ? testPicks : testRows)(test, first, count, kept);
    score.passed += count;
  }
  return count < all ? pickedRows(kept, count, first) : rowRange(first, all);
}
