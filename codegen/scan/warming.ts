import { ref } from '../../ir/expressions/build.ts';
import { columnsIn } from '../../ir/expressions/traverse.ts';
import type { ScanSource } from '../../ir/pipelines/program.ts';
import type { Kernel } from '../kernel.ts';
import type { RowMask } from '../lanes/mask.ts';
import { asI32 } from '../values/native.ts';
import { F64 } from '../wasm/float.ts';
import { i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import type { ScanColumns } from './columns.ts';
import type { Selection } from './selection.ts';

/** A smaller table stays in the cache. */
const MIN_UNCACHED_ROWS = 2 ** 19;

/** With more than one row in this many left, the processor sees that a column is read in order, and fetches ahead. */
const SPARSE = 4;

/**
 * Loads the columns that no filter has read, for the few rows that are left. Each such load misses the cache, and
 * WebAssembly has no prefetch. But in a loop this short the processor waits for many misses at once.
 */
export function warmColumns(
  kernel: Kernel,
  scan: ScanSource,
  columns: ScanColumns,
  selection: Selection,
  mask: RowMask,
): void {
  const { code } = kernel;
  const operands = scan.filters.flatMap((filter) =>
    filter.kind === 'range' ? [ref(filter.column)] : filter.kind === 'keys' ? filter.keys : [filter.condition],
  );
  const filtered = columnsIn(operands);
  const cold = scan.columns.filter(({ column }) => !filtered.has(column) && columns.hasLanes(column));
  if (scan.filters.length === 0 || cold.length === 0 || scan.table.rowCount < MIN_UNCACHED_ROWS) return;
  code.when(selection.count.mul(SPARSE).leU(mask.end.sub(mask.first)), () => {
    const [touched, scopeOf] = [code.variable('touched', i32(0)), columns.pass()];
    selection.forEach('warmed', (row) => {
      for (const { column } of cold) {
        const { native } = scopeOf(row).column(column);
        touched.set(touched.xor(asI32(native instanceof F64 ? native.bitPattern() : native)));
      }
    });
    // Storing the outcome keeps the loads from being optimised away.
    code.store(memory.i32(kernel.scratch('touched', 4)), touched);
  });
}
