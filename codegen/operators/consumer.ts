import type { Expr } from '../../ir/expressions/expression.ts';
import type { Scope } from '../expressions/scope.ts';
import type { BlockColumns } from '../lanes/columns.ts';
import type { MaskedRows } from '../lanes/mask.ts';

/** The number of a pipeline's source among its stages. The operators follow. */
export const SOURCE_STAGE = 0;

/**
 * The rest of a pipeline, as the part before it sees it. This is produce/consume code generation: a source emits
 * its loop and, inside it, has its consumer emit the code for one row. That consumer emits its own work and, inside
 * its own branches and loops, calls the next one. All these calls happen while the code is generated, so the result
 * is one nest of loops in which a row stays in locals from the scan to the sink.
 */
export interface Consumer {
  /** Emits the code for one row. It is called once, so that code grows in proportion to the pipeline. */
  row(scope: Scope): void;
  /** If it can take a scan's rows in SIMD, returns the way to. */
  blocks?(columns: BlockColumns): BlockConsumer | undefined;
  /** If it can take a run of rows as one: what must be alike in them, and what is only added up. */
  readonly rowRuns?: { readonly alike: readonly Expr[]; readonly summed: readonly Expr[] };
}

export interface BlockConsumer {
  /** With a smaller percentage of the rows left, it is better given them one by one. */
  readonly paysAbove: number;
  /** Emits the code for the masked rows of one morsel. */
  consume(rows: Pick<MaskedRows, 'forBlocks'>): void;
}
