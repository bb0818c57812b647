import type { RowMask } from '../lanes/mask.ts';
import type { BranchLabel } from '../wasm/code.ts';
import type { PagedColumns } from './paged-columns.ts';

/** What the stages of a scan share. */
export interface ScanStages {
  readonly mask: RowMask;
  readonly pages: PagedColumns;
  /** Ends the morsel, when no row is left. */
  readonly done: BranchLabel;
}
