import type { Column } from '../../../../ir/expressions/expression.ts';
import type { PipelineSource } from '../../../../ir/pipelines/program.ts';
import type { Values } from '../../../../ir/plans/plan.ts';
import type { Wait } from '../../../../ir/resumable.ts';
import { rowRange } from '../../../../storage/internal/encodings/selection.ts';
import { heapAllocator } from '../../../../storage/vectors/allocator.ts';
import { buildVector } from '../../../../storage/vectors/builder.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import { type Cutoff, RunningBound } from '../../running-bound.ts';
import { positionReader, sourceReaders } from '../readers.ts';
import { BATCH_ROWS } from '../scratch.ts';
import type { StoredRange, Stores } from '../stores/stores.ts';
import { scan } from './scan.ts';
import type { SourceBatch } from './source-batch.ts';

/** A source's rows, one batch after another. */
export function* readSource(source: PipelineSource, stores: Stores, cutoff: Cutoff): Iterable<SourceBatch | Wait> {
  if (source.kind === 'scan') return yield* scan(source, stores, RunningBound.of(source, cutoff));
  const { readers, start, end } = rangeOf(source, stores);
  for (let first = start; first < end; first += BATCH_ROWS) {
    const count = Math.min(BATCH_ROWS, end - first);
    yield { readers, rows: rowRange(first, count), tests: [], covers: count, end: first + count };
  }
}

/** The number of rows that a source has before any filter. */
export function rowsIn(source: PipelineSource, stores: Stores): number {
  if (source.kind === 'store') return stores.any(source.store).count;
  return source.kind === 'scan' ? source.table.rowCount : source.kind === 'values' ? source.rows.length : source.count;
}

function rangeOf(source: Exclude<PipelineSource, { kind: 'scan' }>, stores: Stores) {
  if (source.kind === 'numbers')
    return { readers: new Map([[source.column, positionReader(0)]]), start: 0, end: source.count };
  const { columns, start, end } = source.kind === 'store' ? stores.read(source) : constantRows(source);
  return { readers: sourceReaders(columns), start, end };
}

function constantRows({ columns, rows }: Values): StoredRange {
  const allocator = heapAllocator(rows.length);
  const vectors = columns.map((column, i): [Column, Vector] => [
    column,
    buildVector(column.type, allocator, (row) => rows[row][i]),
  ]);
  return { columns: new Map(vectors), start: 0, end: rows.length };
}
