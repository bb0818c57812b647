import { expected } from '../../ir/errors.ts';
import type { Column, Expr } from '../../ir/expressions/expression.ts';
import { columnsIn, isVolatile } from '../../ir/expressions/traverse.ts';
import type { ScanTemplate } from '../../ir/pipelines/templates/template.ts';
import { rowScope } from '../expressions/emit.ts';
import type { RowRun } from '../expressions/scope.ts';
import type { Kernel } from '../kernel.ts';
import type { MaskedRows, RowMask } from '../lanes/mask.ts';
import { wordOf } from '../lanes/mask-routines.ts';
import { bitOf } from '../lanes/row.ts';
import { type Consumer, SOURCE_STAGE } from '../operators/consumer.ts';
import { routine } from '../wasm/module.ts';
import type { ScanColumns } from './columns.ts';
import type { RowTest } from './row-tests.ts';

/** The first row before `end` whose bit differs from that of `from`; or else `end`. */
const endOfBits = routine('end_of_bits', ['bitmap', 'from', 'end'], (code, [bitmap, from, end]) => {
  const flip = code.let('flip', bitOf(bitmap, { base: from }).mul(-1).to(64));
  const row = code.variable('row', from);
  code.while('each_word', row.ltU(end), () => {
    const differing = code.let('differing', wordOf(bitmap, row).value.xor(flip).shrU(row.to(64)));
    code.when(differing.ne(0), () => code.return(row.add(differing.trailingZeros().to(32)).min(end)));
    row.set(row.or(63).add(1));
  });
  return end;
});

/** The columns at whose run borders a scan is cut into runs; none if the pipeline must see each row. */
export function runColumns(
  scan: ScanTemplate,
  columns: ScanColumns,
  tests: readonly RowTest[],
  { rowRuns }: Consumer,
): Column[] {
  if (!rowRuns || !scan.techniques.runs) return [];
  const alike = [...rowRuns.alike, ...tests.flatMap((test) => test.operands)];
  const scanned = (exprs: readonly Expr[]) => [...columnsIn(exprs)].filter((column) => columns.has(column));
  const hasRuns = (column: Column) => columns.find(column)?.decoder.valueRuns !== undefined;
  if (alike.some(isVolatile) || !scanned(alike).every(hasRuns)) return [];
  return scanned([...alike, ...rowRuns.summed]).filter(hasRuns);
}

/**
 * Produces a morsel as runs of rows in which the given columns do not change. Filters, joins and the search for a group
 * run once for each, and the sink is told how many rows it stands for.
 */
export function produceRuns(
  kernel: Kernel,
  columns: ScanColumns,
  { steady, tests, mask }: { steady: readonly Column[]; tests: readonly RowTest[]; mask: RowMask },
  consumer: Consumer,
): void {
  const { code } = kernel;
  const row = code.variable('row', mask.first);
  code.while('each_run', row.ltU(mask.end), () => {
    const start = code.let('start', row);
    row.set(mask.end);
    const values = steady.map((column) => {
      const { decoder, validity } = expected(columns.find(column), column.name);
      const { value, lastRow } = expected(decoder.valueRuns, 'runs')()(start);
      row.set(row.min(lastRow.add(1)));
      if (validity) row.set(kernel.call(endOfBits, validity, start, row));
      return { native: value, isNull: validity && bitOf(validity, { base: start }).not() };
    });
    const rowRun = rowRunOf(columns, steady, mask.between(start, code.let('stop', row)));
    const scope = rowScope(kernel, { rowRun });
    for (const [at, column] of steady.entries()) scope.define(column, values[at]);
    code.block('run', (drop) => {
      drop.jumpIf(rowRun.count.not());
      for (const test of tests) drop.jumpIf(test.passes(scope).not());
      kernel.countRows(SOURCE_STAGE, rowRun.count);
      consumer.row(scope);
    });
  });
}

function rowRunOf(columns: ScanColumns, steady: readonly Column[], rows: MaskedRows): RowRun {
  const varies = (column: Column) => columns.has(column) && !steady.includes(column);
  return {
    count: rows.count(),
    columns,
    isUniform: (expr) => !isVolatile(expr) && ![...columnsIn([expr])].some(varies),
    forBlocks: rows.forBlocks,
    forRows(scope, body) {
      const scopeOf = columns.passWithin(scope, varies);
      rows.forRows((row) => body(scopeOf(row)));
    },
  };
}
