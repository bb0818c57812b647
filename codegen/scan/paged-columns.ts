import type { Column } from '../../ir/expressions/expression.ts';
import type { Kernel } from '../kernel.ts';
import type { RowMask } from '../lanes/mask.ts';
import type { BranchLabel } from '../wasm/code.ts';
import { type I32, i32 } from '../wasm/int.ts';
import type { ScanColumns } from './columns.ts';
import type { SelectionVector } from './selection.ts';

/**
 * A paged column is still in its file's pages when the scan starts. Each stage asks for its columns just before it
 * reads them, and shows the rows that are left, so a page that holds none of them is never decompressed.
 */
export class PagedColumns {
  /** Those that every way to the current point has asked for. */
  private readonly filled = new Set<Column>();

  /** The mask speaks for `covered` rows from the first of the group on. */
  constructor(
    private readonly kernel: Kernel,
    private readonly columns: ScanColumns,
    private readonly mask: RowMask,
    private readonly covered: I32,
    private readonly done: BranchLabel,
  ) {}

  /** For a stage that always runs. */
  fill(wanted: Iterable<Column>, selection?: SelectionVector): void {
    const all = [...wanted];
    this.fillHere(all, selection);
    for (const column of all) this.filled.add(column);
  }

  /** For the operators, and so that every column is held to its source's facts, even if no code reads it. */
  fillRest(selection?: SelectionVector): void {
    this.fill(this.columns.all, selection);
  }

  /** For a stage within a branch. It ends the scan if no row is left. */
  fillHere(wanted: Iterable<Column>, selection?: SelectionVector): void {
    const { kernel, mask } = this;
    const pending = [...wanted].flatMap((column) => {
      const scanned = this.columns.find(column);
      return scanned?.isPaged && !this.filled.has(column) ? [{ name: column.name, ...scanned }] : [];
    });
    if (pending.length === 0) return;
    this.done.jumpIf((selection?.count ?? mask.count()).not());
    for (const { name, segment } of pending) {
      const block = kernel.input(`${name}.pages`, (run) => segment(run).address());
      kernel.readPages(block, [this.covered, mask.address, ...(selection?.extent ?? [i32(0), i32(0)])]);
    }
  }
}
