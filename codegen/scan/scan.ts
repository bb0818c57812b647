import type { ScanSource } from '../../ir/pipelines/program.ts';
import { VECTOR_ROWS } from '../../storage/encodings/encoded.ts';
import type { Kernel } from '../kernel.ts';
import { Block } from '../lanes/block.ts';
import { Eligibility } from '../lanes/eligibility.ts';
import { RowMask, WORD_ROWS } from '../lanes/mask.ts';
import type { Consumer } from '../operators/consumer.ts';
import type { Label } from '../wasm/code.ts';
import type { I32 } from '../wasm/int.ts';
import { bitmapInput, ScanColumns } from './columns.ts';
import { applyBounds } from './ranges.ts';
import { labelOf, type RowTest, rowTestFor } from './row-tests.ts';
import { Selection } from './selection.ts';
import type { Variant } from './variant.ts';

/** While more rows than this are left in a vector, going over all of them beats going over a list. */
const DENSE_FOR_TESTS = Math.round(0.45 * VECTOR_ROWS);
const DENSE_FOR_SIMD = Math.round(0.2 * VECTOR_ROWS);

/** This many row tests are emitted twice: for a dense vector, and for a list. */
const MAX_DENSE_TESTS = 2;

/**
 * Produces the rows `start` to `end` of a row group, a vector at a time. Each stage is a short loop over one or two
 * packed columns, and the stages get dearer for each row as the rows get fewer:
 *
 * 1. ranges and other simple conditions run in SIMD, and clear bits of a mask;
 * 2. tests against tables, such as a join's keys, shorten a list of row numbers without a branch;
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
      const tests = filterInLanes(kernel, scan, columns, mask);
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
      const selection = filterByRow(kernel, columns, tests, mask, survivors, done);
      kernel.countRows(scan, selection.count);
      const scopeOf = columns.pass();
      selection.forEach('survivor', (row) => consumer.row(scopeOf(row)));
    }),
  );
}

/** Applies the filters that can run in SIMD, and returns the others. */
function filterInLanes(kernel: Kernel, { filters }: ScanSource, columns: ScanColumns, mask: RowMask): RowTest[] {
  for (const filter of filters) applyBounds(kernel, columns, filter, mask);
  return filters.flatMap((filter) => {
    if (filter.kind === 'range') return [];
    if (filter.kind === 'keys' || !new Eligibility(columns).test(filter.condition)) return [rowTestFor(filter)];
    const { condition } = filter;
    mask.keepBlocks(`where:${labelOf([condition])}`, (block) => new Block(kernel, columns, block).test(condition));
    return [];
  });
}

/** Padding may hold values outside a column's domain, so only a whole vector is ever treated as dense. */
function filterByRow(
  kernel: Kernel,
  columns: ScanColumns,
  tests: RowTest[],
  mask: RowMask,
  survivors: I32,
  done: Label,
): Selection {
  const { code } = kernel;
  const firstCostly = tests.findIndex((test, at) => !test.eager || at === MAX_DENSE_TESTS);
  const left = code.variable('left', survivors);
  const isWhole = mask.end.sub(mask.first).eq(VECTOR_ROWS);
  const ranDensely = tests.slice(0, firstCostly < 0 ? undefined : firstCostly).map(({ name, passes }) => {
    const isDense = code.let('dense', isWhole.and(left.gtU(DENSE_FOR_TESTS)));
    code.when(isDense, () => {
      const scopeOf = columns.pass();
      mask.keepRows(name, (row) => passes(scopeOf(row)));
      left.set(mask.count());
      done.jumpIf(left.not());
    });
    return isDense;
  });
  const selection = new Selection(kernel, mask);
  for (const [at, { name, passes }] of tests.entries()) {
    const scopeOf = columns.pass();
    const apply = () => selection.keep(name, (row) => passes(scopeOf(row)));
    if (at < ranDensely.length) code.when(ranDensely[at].not(), apply);
    else apply();
  }
  return selection;
}
