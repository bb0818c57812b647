import { columnsIn } from '../../ir/expressions/traverse.ts';
import { VECTOR_ROWS } from '../../ir/formats/encoded.ts';
import { filterOperands } from '../../ir/pipelines/reads.ts';
import type { FilterTemplate, ScanTemplate } from '../../ir/pipelines/templates/template.ts';
import type { Kernel } from '../kernel.ts';
import { bitmapInput } from '../lanes/bitmap-input.ts';
import { RowMask } from '../lanes/mask.ts';
import { WORD_ROWS } from '../lanes/mask-routines.ts';
import { type Consumer, SOURCE_STAGE } from '../operators/consumer.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { select } from '../wasm/value.ts';
import { ScanColumns } from './columns.ts';
import { worksInVectors } from './decoded-vector.ts';
import { deferredFilters } from './deferred-filters.ts';
import { applyRowTests } from './narrowing.ts';
import { PagedColumns } from './paged-columns.ts';
import { applyBounds } from './range-filters.ts';
import { type RowTest, rowTestFor } from './row-tests.ts';
import { produceRuns, runColumns } from './run-execution.ts';
import type { ScanStages } from './stages.ts';
import { applyTextEquality } from './text-filters.ts';
import type { Variant } from './variant.ts';

/** While more than this percentage of the rows is left, a sink that can is better off taking them all in SIMD. */
const DENSE_FOR_SIMD = 20;

/**
 * Produces the rows `start` to `end` of a row group. Each stage is a short loop over one or two packed columns, and
 * the stages get dearer for each row as the rows get fewer:
 *
 * 1. ranges and other simple conditions run in SIMD, and clear bits of a mask;
 * 2. tests against tables, such as a join's keys, do so too while many rows are left, and then shorten a list;
 * 3. the operators run on what is left, and decode the columns that they read for those rows alone.
 *
 * A stage takes the whole morsel. Its mask is 8 KB at most, and long passes let the processor fetch ahead. Only
 * a scan that decodes some column into an array works in short vectors, so that the array stays in the cache.
 */
export function produceScan(
  kernel: Kernel,
  scan: ScanTemplate,
  variant: Variant,
  [start, end]: I32[],
  consumer: Consumer,
): void {
  const { code } = kernel;
  const columns = new ScanColumns(kernel, scan, variant, [start, end]);
  const live = bitmapInput(kernel, 'live', (run) => run.group.live());
  const produce = (first: I32, stop: I32) =>
    code.block('scan', (done) => {
      const mask = RowMask.copyOf(kernel, first, stop, live);
      code.when(first.ltU(start), () => mask.clear(first, start));
      const pages = new PagedColumns(kernel, columns, mask, select(first.or(start), i32(0), stop), done);
      const stages = { mask, pages, done };
      if (!scan.techniques.codes) decodeEarly(columns, stages);
      const tests = filterInLanes(kernel, columns, stages);
      const steady = runColumns(scan, columns, tests, consumer);
      if (steady.length > 0) pages.fillRest();
      if (steady.length > 0) produceRuns(kernel, columns, { steady, tests, mask }, consumer);
      else produceRows(kernel, columns, tests, stages, consumer);
    });
  const aligned = code.let('first', start.and(-WORD_ROWS));
  if (!worksInVectors(scan)) produce(aligned, end);
  else
    code.for('vector', aligned, end, VECTOR_ROWS, (first) =>
      produce(first, code.let('stop', first.add(VECTOR_ROWS).min(end))),
    );
}

function produceRows(
  kernel: Kernel,
  columns: ScanColumns,
  tests: RowTest[],
  stages: ScanStages,
  consumer: Consumer,
): void {
  const { mask, pages, done } = stages;
  const survivors = mask.count();
  done.jumpIf(survivors.not());
  const blocks = tests.length === 0 && consumer.blocks?.(columns);
  if (blocks) {
    const percent = Math.max(DENSE_FOR_SIMD, blocks.paysAbove);
    const rows = mask.trimmed();
    kernel.code.when(survivors.mul(100).gtU(rows.length.mul(percent)), () => {
      pages.fillHere(columns.all);
      kernel.countRows(SOURCE_STAGE, survivors);
      blocks.consume(rows);
      done.jump();
    });
  }
  // A column that is decoded as a whole needs all its rows.
  pages.fill(columns.toDecode('operators'));
  if (tests.length === 0) columns.decode(columns.toDecode('operators'), mask);
  const selection = applyRowTests(kernel, columns, tests, stages, survivors);
  pages.fillRest(selection);
  kernel.countRows(SOURCE_STAGE, selection.count);
  const forOperators = columns.toDecode('operators');
  if (forOperators.length > 0) done.jumpIf(selection.count.not());
  columns.decode(forOperators, mask);
  if (columns.hasRuns) selection.forEachInRuns('survivor', (row, loop) => consumer.row(columns.passByRuns(loop)(row)));
  else selection.forEach('survivor', (row) => consumer.row(columns.pass()(row)));
}

function decodeEarly(columns: ScanColumns, { mask, pages }: ScanStages): void {
  const early = columns.toDecode('early');
  pages.fill(early);
  columns.decode(early, mask);
}

/** Applies the filters that can run in SIMD, and returns the others. */
function filterInLanes(kernel: Kernel, columns: ScanColumns, stages: ScanStages): RowTest[] {
  const { mask, pages, done } = stages;
  const deferred = new Set<FilterTemplate>(deferredFilters(columns.scan));
  const filters = columns.scan.filters.filter((filter) => !deferred.has(filter));
  const early = columns.toDecode('early');
  const waiting = filters.filter((filter) => early.some((column) => columnsIn(filterOperands(filter)).has(column)));
  for (const filter of filters) if (!waiting.includes(filter)) applyBounds(kernel, columns, filter, stages);
  if (early.length > 0 && waiting.length < filters.length) done.jumpIf(mask.count().not());
  decodeEarly(columns, stages);
  for (const filter of waiting) applyBounds(kernel, columns, filter, stages);
  return filters.flatMap((filter) => {
    if (filter.kind === 'range') return [];
    if (filter.kind === 'condition' && applyTextEquality(kernel, columns, filter.condition, mask)) return [];
    const test = rowTestFor(kernel, filter);
    const passing =
      filter.kind === 'condition' &&
      !test.membership &&
      columns.lanesPayAbove(test.operands) === 0 &&
      test.inLanes(columns);
    if (!passing) return [test];
    pages.fill(columnsIn(test.operands));
    mask.keepBlocks(test.name, passing);
    return [];
  });
}
