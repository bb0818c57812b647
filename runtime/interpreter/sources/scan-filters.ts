import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import type { ScanFilter } from '../../../ir/pipelines/program.ts';
import { contains, intersect, isEmpty, type Range, SAFE_INTEGERS } from '../../../ir/range.ts';
import type { Segment } from '../../../storage/segment.ts';
import { withoutNulls } from '../cells.ts';
import { evaluateAll, read } from '../expressions/evaluate.ts';
import { conditionTests, type Test } from '../operators/filter.ts';
import type { JoinTable } from '../stores/join-table.ts';
import type { Stores } from '../stores/stores.ts';

/** The tests that one filter needs in a row group, given its segments; `skip` if its statistics rule out every row. */
export type GroupFilter = (segmentOf: (column: Column) => Segment | undefined) => readonly Test[] | 'skip';

export function groupFilter(filter: ScanFilter, stores: Stores): GroupFilter {
  switch (filter.kind) {
    case 'range':
      return rangeFilter(filter.column, filter.bounds);
    case 'keys':
      return keyFilter(filter.keys, stores.join(filter.store));
    case 'condition': {
      const tests = conditionTests(filter.condition);
      return () => tests;
    }
  }
}

function rangeFilter(column: Column, bounds: Range): GroupFilter {
  const tests = [rangeTest(column, bounds)];
  return (segmentOf) => {
    const segment = segmentOf(column);
    if (!segment) return tests;
    if (!segment.range || isEmpty(intersect(segment.range, bounds))) return 'skip';
    return segment.nullCount === 0 && contains(bounds, segment.range) ? [] : tests;
  };
}

function rangeTest(column: Column, bounds: Range): Test {
  const safe = intersect(bounds, SAFE_INTEGERS);
  const [min, max] = [Number(safe.min), Number(safe.max)];
  return (batch, kept) => {
    const { values, nulls } = read(column, batch);
    if (values instanceof Float64Array)
      return withoutNulls(kept, findWithin(values, batch.count, min, max, kept), nulls);
    let found = 0;
    for (let i = 0; i < batch.count; i++) {
      const value = BigInt(values[i]);
      if (value >= bounds.min && value <= bounds.max) kept[found++] = i;
    }
    return withoutNulls(kept, found, nulls);
  };
}

function findWithin(values: Float64Array, count: number, min: number, max: number, kept: Int32Array): number {
  let found = 0;
  for (let i = 0; i < count; i++) {
    kept[found] = i;
    found += +(values[i] >= min) & +(values[i] <= max);
  }
  return found;
}

function keyFilter(keys: readonly Expr[], table: JoinTable): GroupFilter {
  const tests: Test[] = [(batch, kept) => table.findPresent(evaluateAll(keys, batch), batch, kept)];
  return (segmentOf) => {
    const misses = (key: Expr, k: number): boolean => {
      const wanted = table.ranges[k];
      const held = key.kind === 'column' ? segmentOf(key.column)?.range : undefined;
      return wanted !== undefined && held !== undefined && (held.max < wanted.min || held.min > wanted.max);
    };
    return table.count === 0 || keys.some(misses) ? 'skip' : tests;
  };
}
