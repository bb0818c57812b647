import type { ScanSource } from '../../ir/pipelines/program.ts';
import { VECTOR_ROWS } from '../../storage/encodings/encoded.ts';
import type { Kernel } from '../kernel.ts';
import { Block } from '../lanes/block.ts';
import { Eligibility } from '../lanes/eligibility.ts';
import { RowMask } from '../lanes/mask.ts';
import { WORD_ROWS } from '../lanes/mask-routines.ts';
import type { Consumer, Warming } from '../operators/consumer.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { bitmapInput, ScanColumns } from './columns.ts';
import { applyRowTests } from './narrowing.ts';
import { applyBounds } from './ranges.ts';
import { labelOf, type RowTest, rowTestFor } from './row-tests.ts';
import type { Selection } from './selection.ts';
import { produceStretches, stretchColumns } from './stretches.ts';
import type { Variant } from './variant.ts';

/** While more rows than this are left in a vector, a sink that can is better off taking all of it in SIMD. */
const DENSE_FOR_SIMD = Math.round(0.2 * VECTOR_ROWS);

/**
 * Produces the rows `start` to `end` of a row group, a vector at a time. Each stage is a short loop over one or two
 * packed columns, and the stages get dearer for each row as the rows get fewer:
 *
 * 1. ranges and other simple conditions run in SIMD, and clear bits of a mask;
 * 2. tests against tables, such as a join's keys, do so too while many rows are left, and then shorten a list;
 * 3. the operators run on what is left, and decode the columns that they read for those rows alone.
 */
export function produceScan(
  kernel: Kernel,
  scan: ScanSource,
  variant: Variant,
  [start, end]: I32[],
  consumer: Consumer,
): void {
  const { code } = kernel;
  const columns = new ScanColumns(kernel, scan, variant);
  const live = bitmapInput(kernel, 'live', (run) => run.group.live());
  code.for('vector', start.and(-WORD_ROWS), end, VECTOR_ROWS, (first) =>
    code.block('next_vector', (done) => {
      const mask = new RowMask(kernel, first, code.let('vector.end', first.add(VECTOR_ROWS).min(end)), live);
      code.when(first.ltU(start), () => mask.clear(first, start));
      columns.startVector(mask);
      const tests = filterInLanes(kernel, scan, columns, mask);
      const steady = stretchColumns(scan, columns, tests, consumer);
      if (steady.length > 0) {
        produceStretches(kernel, scan, columns, { steady, tests, mask }, consumer);
        return;
      }
      const survivors = mask.count();
      done.jumpIf(survivors.not());
      const consumeBlocks = tests.length === 0 && consumer.blocks?.(columns);
      if (consumeBlocks) {
        code.when(survivors.gtU(DENSE_FOR_SIMD), () => {
          kernel.countRows(scan, survivors);
          consumeBlocks(mask);
          done.jump();
        });
      }
      const selection = applyRowTests(kernel, columns, tests, mask, survivors, done);
      kernel.countRows(scan, selection.count);
      if (consumer.warming) warm(kernel, columns, selection, consumer.warming);
      const scopeOf = columns.pass();
      selection.forEach('survivor', (row) => consumer.row(scopeOf(row)));
    }),
  );
}

/** The outcome is stored only so that the loads are not optimised away. */
function warm(kernel: Kernel, columns: ScanColumns, selection: Selection, { isWorthwhile, touch }: Warming): void {
  const { code } = kernel;
  code.when(isWorthwhile, () => {
    const [touched, scopeOf] = [code.variable('touched', i32(0)), columns.pass()];
    selection.forEach('warmed', (row) => touched.set(touched.xor(touch(scopeOf(row)))));
    code.store(memory.i32(kernel.scratch('touched', 4)), touched);
  });
}

/** Applies the filters that can run in SIMD, and returns the others. */
function filterInLanes(kernel: Kernel, { filters }: ScanSource, columns: ScanColumns, mask: RowMask): RowTest[] {
  for (const filter of filters) applyBounds(kernel, columns, filter, mask);
  return filters.flatMap((filter) => {
    if (filter.kind === 'range') return [];
    if (filter.kind === 'keys' || !new Eligibility(columns).test(filter.condition))
      return [rowTestFor(kernel, filter, columns)];
    const { condition } = filter;
    mask.keepBlocks(`where:${labelOf([condition])}`, (block) => new Block(kernel, columns, block).test(condition));
    return [];
  });
}
