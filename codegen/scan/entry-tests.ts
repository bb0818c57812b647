import { canFail } from '../../ir/expressions/domain.ts';
import { columnsIn, isVolatile } from '../../ir/expressions/traverse.ts';
import { ROWS_PER_ENTRY } from '../decoders/unsorted-dictionary.ts';
import { plainCallsIn } from '../expressions/batched-calls.ts';
import { rowScope } from '../expressions/emit.ts';
import type { Kernel } from '../kernel.ts';
import type { Variable } from '../wasm/code.ts';
import type { I32 } from '../wasm/int.ts';
import type { ScanColumns } from './columns.ts';
import type { RowTest } from './row-tests.ts';
import type { ScanStages } from './stages.ts';

/**
 * Makes a test of one column once for each entry of the segment's own dictionary, in a morsel that has more rows left
 * than that has entries. It tells whether it did, unless it never can. No row may have some entry, so the test must be
 * harmless on any.
 */
export function applyByEntries(
  kernel: Kernel,
  columns: ScanColumns,
  { name, operands, passes }: RowTest,
  { mask, pages, done }: ScanStages,
  left: Variable<I32>,
): I32 | undefined {
  const [column, ...others] = columnsIn(operands);
  const scanned = others.length === 0 ? columns.find(column) : undefined;
  const entries = scanned?.decoder.entries;
  if (!entries || operands.some((each) => canFail(each) || isVolatile(each)) || plainCallsIn(operands).length > 0)
    return undefined;
  const pays = kernel.code.let('byEntries', entries.count.mul(ROWS_PER_ENTRY).leU(left));
  kernel.code.when(pays, () => {
    pages.fillHere([column]);
    entries.keep(
      name,
      (native, isNull) => passes(rowScope(kernel).define(column, { native, isNull: scanned.validity && isNull })),
      mask,
    );
    left.set(mask.count());
    done.jumpIf(left.not());
  });
  return pays;
}
