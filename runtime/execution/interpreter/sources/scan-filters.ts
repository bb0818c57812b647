import type { Column, Expr } from '../../../../ir/expressions/expression.ts';
import type { ScanFilter } from '../../../../ir/pipelines/program.ts';
import { contains, intersect, type Range, SAFE_INTEGERS, spanning } from '../../../../ir/range.ts';
import type { EncodedSegment } from '../../../../ir/sources/row-group.ts';
import { evaluateAll, read } from '../expressions/evaluate.ts';
import { withoutNulls } from '../nulls.ts';
import { conditionTests, type Test, testOf } from '../operators/filter.ts';
import type { JoinTable } from '../stores/join-table.ts';
import type { Stores } from '../stores/stores.ts';
import { type PackedTest, packedTest } from './packed-test.ts';

/** What a filter needs in one row group: a test on packed codes, any number on decoded values, or nothing. */
export type GroupTests = { readonly packed?: PackedTest; readonly decoded?: readonly Test[] };

/** Fits a filter to the segments of a row group that its zone maps have let through. */
export type GroupFilter = (segmentOf: (column: Column) => EncodedSegment | undefined) => GroupTests;

export function groupFilter(filter: ScanFilter, stores: Stores): GroupFilter {
  switch (filter.kind) {
    case 'range':
      return rangeFilter(filter.column, filter.bounds);
    case 'keys':
      return keyFilter(filter.keys, stores.join(filter.store));
    case 'condition': {
      const tests = { decoded: conditionTests(filter.condition) };
      return () => tests;
    }
  }
}

function rangeFilter(column: Column, bounds: Range): GroupFilter {
  const tests = { decoded: [rangeTest(column, bounds)] };
  return (segmentOf) => {
    const segment = segmentOf(column);
    if (!segment?.range) return tests;
    if (segment.nullCount === 0 && contains(bounds, segment.range)) return {};
    const packed = packedTest(segment, intersect(segment.range, bounds));
    return packed ? { packed } : tests;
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
  const test = testOf(keys, (batch, kept) => table.findPresent(evaluateAll(keys, batch), batch, kept));
  return (segmentOf) => {
    const { keySet } = table;
    const segment = keys[0].kind === 'column' ? segmentOf(keys[0].column) : undefined;
    const packed =
      keySet &&
      segment &&
      packedTest(segment, spanning(BigInt(keySet.range.min), BigInt(keySet.range.max)), keySet.present);
    return packed ? { packed } : { decoded: [test] };
  };
}
