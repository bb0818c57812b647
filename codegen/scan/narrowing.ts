import { domainOf } from '../../ir/expressions/domain.ts';
import { columnsIn } from '../../ir/expressions/traverse.ts';
import type { LaneOffer } from '../decoders/decoder.ts';
import { rowScope } from '../expressions/emit.ts';
import type { Kernel } from '../kernel.ts';
import type { RowMask } from '../lanes/mask.ts';
import type { RowNumber } from '../lanes/row.ts';
import type { Native } from '../values/native.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { ColumnPrefetcher } from './column-prefetcher.ts';
import type { ScanColumns } from './columns.ts';
import { applyByEntries } from './entry-tests.ts';
import type { RowTest } from './row-tests.ts';
import { SelectionVector } from './selection.ts';
import type { ScanStages } from './stages.ts';

/** This many tests are emitted twice, for a dense morsel and for a list. Later ones seldom meet a dense morsel, but a stage costs only a call. */
const MAX_DENSE_TESTS = 2;

/** A useless test then runs on one morsel in eight, and one that starts to pay is soon noticed. */
const RESTING_MORSELS = 7;

/** A way to test all the rows of a morsel. It beats going over a list while more than `percent` of them are left. */
interface DenseTest {
  readonly percent: number;
  apply(): void;
}

const [BY_RUNS, IN_LANES, BY_ROWS] = [10, 30, 45];

interface StagedTest extends DenseTest {
  applyToList(selection: SelectionVector): void;
}

/** A test that stages can make, on a mask and on a list. They ignore NULLs, so this drops those from the mask first. */
function inStages(columns: ScanColumns, mask: RowMask, { name, membership }: RowTest): StagedTest | undefined {
  const scanned = membership && columns.find(membership.column);
  // Which rows of a paged column are NULL is not known until its turn comes.
  if (!membership || !scanned?.stages || (scanned.validity && scanned.isPaged)) return undefined;
  const { stages, validity, decoder } = scanned;
  if (validity) mask.keepSet(validity);
  return {
    percent: decoder.keepWhere ? BY_RUNS : decoder.lanes ? Math.max(IN_LANES, decoder.lanesPayAbove ?? 0) : BY_ROWS,
    apply: () => stages.keepMembers(name, membership.set, mask),
    applyToList: (selection) => stages.keepListedMembers(name, membership.set, selection),
  };
}

/** Once for each run if the test reads one column that has runs; else in SIMD; else row by row, unrolled. */
function densely(
  kernel: Kernel,
  columns: ScanColumns,
  mask: RowMask,
  { name, operands, passes, inLanes }: RowTest,
): DenseTest {
  const [column, ...others] = columnsIn(operands);
  const scanned = others.length === 0 ? columns.find(column) : undefined;
  const keepWhere = scanned?.validity ? undefined : scanned?.decoder.keepWhere;
  if (keepWhere) {
    const test = (native: Native) => passes(rowScope(kernel).define(column, { native }));
    const inBlocks: LaneOffer = (lanes) =>
      inLanes({
        hasLanes: () => true,
        lanesPayAbove: () => 0,
        lanes: (_, block, bits) => lanes(block, bits).pinned(kernel.code, column.name),
        frame: () => undefined,
        present: () => undefined,
      });
    return { percent: BY_RUNS, apply: () => keepWhere(name, test, mask, inBlocks) };
  }
  const passing = inLanes(columns);
  if (passing)
    return {
      percent: Math.max(IN_LANES, columns.lanesPayAbove(operands)),
      apply: () => mask.keepBlocks(name, passing),
    };
  const scopeOf = columns.pass();
  return { percent: BY_ROWS, apply: () => mask.keepRows(name, (row) => passes(scopeOf(row))) };
}

/**
 * Applies the tests, and lists the rows that pass them all. Each morsel decides for itself when to go from the mask
 * to the list. Padding may hold values outside a column's domain, so a morsel that has any is never dense.
 */
export function applyRowTests(
  kernel: Kernel,
  columns: ScanColumns,
  tests: RowTest[],
  stages: ScanStages,
  survivors: I32,
): SelectionVector {
  const { mask, pages, done } = stages;
  const { code } = kernel;
  const staged = tests.map((test) => inStages(columns, mask, test));
  const firstCostly = tests.findIndex((test, at) => !test.eager || (at >= MAX_DENSE_TESTS && !staged[at]));
  const droppedNulls =
    staged.some((test) => test) && tests.some(({ operands }) => operands.some((each) => domainOf(each).nullable));
  const left = code.variable('left', droppedNulls ? mask.count() : survivors);
  const rows = mask.end.sub(mask.first);
  const prefetcher = new ColumnPrefetcher(kernel, columns, rows);
  const hasRun = tests.map((test, at) => {
    const byEntries = applyByEntries(kernel, columns, test, stages, left);
    if (byEntries || (firstCostly >= 0 && at >= firstCostly)) return byEntries;
    const { percent, apply } = staged[at] ?? densely(kernel, columns, mask, test);
    const isDense = code.let(
      'dense',
      rows
        .and(7)
        .not()
        .and(left.mul(100).gtU(rows.mul(percent))),
    );
    code.when(isDense, () => {
      pages.fillHere(columnsIn(test.operands));
      prefetcher.sweepWhole(columnsIn(test.operands));
      apply();
      left.set(mask.count());
      done.jumpIf(left.not());
    });
    return isDense;
  });
  const selection = new SelectionVector(kernel, columns.scan, mask, left);
  for (const [at, { name, operands, passes, isOptional, eager }] of tests.entries()) {
    const scopeOf = eager ? columns.pass() : columns.passByRuns();
    const test = (row: RowNumber) => scopeOf(row).oncePerRun(name, operands, passes);
    const apply = () => {
      pages.fillHere(columnsIn(operands), selection);
      prefetcher.sweep(columnsIn(operands), selection);
      if (staged[at]) staged[at].applyToList(selection);
      else selection.keep(name, test, eager && columns.scan.isLarge);
    };
    const applyIfItPays = isOptional ? () => whileItPays(kernel, selection, apply) : apply;
    code.when(hasRun[at]?.not() ?? i32(1), applyIfItPays);
  }
  prefetcher.rest(selection);
  return selection;
}

/** A test that drops less than a quarter of a morsel's rows sits out the next few morsels. */
function whileItPays(kernel: Kernel, selection: SelectionVector, apply: () => void): void {
  const { code } = kernel;
  const resting = memory.i32(kernel.scratch('resting', 4));
  code.when(
    resting.value,
    () => code.store(resting, resting.value.sub(1)),
    () => {
      const before = code.let('before', selection.count);
      apply();
      code.store(resting, selection.count.mul(4).gtU(before.mul(3)).mul(RESTING_MORSELS));
    },
  );
}
