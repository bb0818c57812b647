import { expected } from '../../ir/errors.ts';
import type { Column } from '../../ir/expressions/expression.ts';
import { familyOf } from '../../ir/types.ts';
import type { Kernel } from '../kernel.ts';
import { LINE_BYTES, sweepLines } from '../lanes/sweep.ts';
import { asI32 } from '../values/native.ts';
import { F64 } from '../wasm/float.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import type { ScanColumns } from './columns.ts';
import { worksInVectors } from './decoded-vector.ts';
import type { SelectionVector } from './selection.ts';

/** With fewer than one row in this many left, sweeping a wide column reads mostly lines that no row needs. */
const SPARSE = 64;

/**
 * Brings columns into the cache before they are read for a list of rows. WebAssembly has no prefetch, and a long loop
 * waits for one miss after another. Touching each line in order runs at the memory's full bandwidth; and where too few
 * rows are left for that, a short loop that only loads them waits for many misses at once.
 */
export class ColumnPrefetcher {
  private readonly kernel: Kernel;
  private readonly columns: ScanColumns;
  private readonly rows: I32;
  private readonly cold: Set<Column>;

  constructor(kernel: Kernel, columns: ScanColumns, rows: I32) {
    const { scan } = columns;
    this.kernel = kernel;
    this.columns = columns;
    this.rows = rows;
    // A sweep takes a whole segment, which would be done again for each vector.
    const isWorthwhile = scan.isLarge && scan.filters.length > 0 && !worksInVectors(scan);
    const all = isWorthwhile ? scan.columns.map(({ column }) => column) : [];
    this.cold = new Set(all.filter((column) => familyOf(column.type) !== 'text' && !columns.find(column)?.isPaged));
    for (const filter of scan.filters) if (filter.kind === 'range') this.cold.delete(filter.column);
  }

  /** For a pass over all rows, which waits for memory at the start of each page unless its columns are there. */
  sweepWhole(wanted: Iterable<Column>): void {
    for (const column of wanted) if (this.cold.has(column)) this.sweepColumn(column);
  }

  sweep(wanted: Iterable<Column>, { count }: SelectionVector): void {
    for (const column of wanted) if (this.cold.delete(column)) this.sweepColumn(column, count);
  }

  private sweepColumn(column: Column, reads?: I32): void {
    const { kernel } = this;
    const { segment } = expected(this.columns.find(column), column.name);
    const [address, bytes] = kernel.once(segment, () => [
      kernel.input(`${column.name}.block`, (run) => segment(run).address()),
      kernel.input(`${column.name}.bytes`, (run) => segment(run).bytes),
    ]);
    kernel.call(sweepLines, address, bytes, reads ?? bytes.divU(LINE_BYTES));
  }

  /** Prefetches the columns that no filter has read. */
  rest(selection: SelectionVector): void {
    const { kernel, columns } = this;
    const { code } = kernel;
    const loaded = [...this.cold].filter(
      (column) => columns.hasLanes(column) && !columns.find(column)?.decoder.readsStrides,
    );
    this.sweep([...this.cold], selection);
    if (loaded.length === 0) return;
    code.when(selection.count.mul(SPARSE).leU(this.rows), () => {
      const [touched, scopeOf] = [code.variable('touched', i32(0)), columns.pass()];
      selection.forEach('prefetched', (row) => {
        for (const column of loaded) {
          const { native } = scopeOf(row).column(column);
          touched.set(touched.xor(asI32(native instanceof F64 ? native.bitPattern() : native)));
        }
      });
      // Storing the outcome keeps the loads from being optimised away.
      code.store(memory.i32(kernel.scratch('touched', 4)), touched);
    });
  }
}
