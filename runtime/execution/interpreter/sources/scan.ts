import type { Column } from '../../../../ir/expressions/expression.ts';
import type { ScanSource } from '../../../../ir/pipelines/program.ts';
import type { Wait } from '../../../../ir/resumable.ts';
import type { PreparedGroup } from '../../../../ir/sources/row-group.ts';
import { pickedRows, rowRange, type Selection } from '../../../../storage/internal/encodings/selection.ts';
import { liveRows } from '../../../../storage/internal/segments/live-rows.ts';
import { type GroupVisit, pushdownOf, stretchesOf, visitRowGroups } from '../../row-groups.ts';
import type { RunningBound } from '../../running-bound.ts';
import { BATCH_ROWS, Scratch } from '../scratch.ts';
import type { Stores } from '../stores/stores.ts';
import { type PackedTest, testPicks, testRows } from './packed-test.ts';
import { groupFilter } from './scan-filters.ts';
import { groupReaders } from './segment-readers.ts';
import type { SourceBatch } from './source-batch.ts';

/** How many rows a filter has been given so far, and how many it has kept. */
interface Score {
  seen: number;
  passed: number;
}

type ScoredTest = readonly [PackedTest, Score];

const passRate = ([, { seen, passed }]: ScoredTest): number => passed / (seen + 1);

/** The live rows of a table source, less those that zone maps and packed tests rule out. */
export function* scan(source: ScanSource, stores: Stores, running?: RunningBound): Iterable<SourceBatch | Wait> {
  const pushdown = pushdownOf(source, (store) => stores.join(store).keyBounds, running);
  const filters = source.filters.map((each) => groupFilter(each, stores));
  const scores = filters.map((): Score => ({ seen: 0, passed: 0 }));
  const scratch = new Scratch(BATCH_ROWS);
  const kept = scratch.ints();
  for (const visit of visitRowGroups(source, pushdown)) {
    if (visit instanceof Promise) {
      yield visit;
      continue;
    }
    const { group, start } = visit;
    if (!group) {
      yield skipping(visit, 0);
      continue;
    }
    const segmentOf = (column: Column) => group.segments[pushdown.positions.get(column) ?? -1];
    const tests = filters.map((testsFor) => testsFor(segmentOf));
    const readers = groupReaders(source, group, visit.index);
    // No packed test can fail, so they may overtake the others, and go in the order that has dropped the most rows.
    const packed = tests.flatMap((each, i): ScoredTest[] => (each.packed ? [[each.packed, scores[i]]] : []));
    packed.sort((a, b) => passRate(a) - passRate(b));
    const decoded = tests.flatMap((each) => each.decoded ?? []);
    let reached = 0;
    for (const [from, to] of stretchesOf(visit)) {
      for (let first = from; first < to; first += BATCH_ROWS) {
        const count = Math.min(BATCH_ROWS, to - first);
        const covers = first + count - reached;
        reached += covers;
        yield {
          readers,
          rows: survivors(group, first, count, packed, kept),
          tests: decoded,
          covers,
          end: start + reached,
        };
      }
    }
    if (reached < visit.rows) yield skipping(visit, reached);
    if (running?.advance()) filters[0] = groupFilter({ ...running.filter, bounds: running.bounds }, stores);
  }
  scratch.release();
}

/** A batch of no rows that covers the rest of a group. */
const skipping = ({ start, rows }: GroupVisit, reached: number): SourceBatch => ({
  readers: new Map(),
  rows: rowRange(0, 0),
  tests: [],
  covers: rows - reached,
  end: start + rows,
});

/** Of one batch of rows, those that are live and that pass the tests. */
function survivors(
  group: PreparedGroup,
  first: number,
  all: number,
  tests: readonly ScoredTest[],
  kept: Int32Array,
): Selection {
  let count = group.live ? liveRows(group, first, all, kept) : all;
  for (const [test, score] of tests) {
    score.seen += count;
    count = (count < all ? testPicks : testRows)(test, first, count, kept);
    score.passed += count;
  }
  return count < all ? pickedRows(kept, count, first) : rowRange(first, all);
}
