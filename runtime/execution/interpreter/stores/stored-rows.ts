import type { Column } from '../../../../ir/expressions/expression.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import type { Contents } from '../../handover.ts';
import type { Cells } from '../cells.ts';
import { slice } from '../gather.ts';
import { BATCH_ROWS, Scratch } from '../scratch.ts';

/** What a store holds while a program runs. */
export interface StoredRows {
  readonly count: number;
  /** Completes the store once it is filled. */
  finish(): Resumable;
  /** Each of `storeColumns(store)`. */
  columns(): Map<Column, Cells>;
  /** What another engine needs to fill the same store. */
  contents(): Resumable<Contents>;
}

/** Calls `visit` with the columns of one batch of stored rows after another, each after `prepare`. */
export function* forEachBatch(
  columns: readonly Cells[],
  count: number,
  visit: (columns: readonly Cells[], scratch: Scratch, first: number) => void,
  prepare?: (count: number) => Resumable,
): Resumable {
  for (let first = 0; first < count; first += BATCH_ROWS) {
    const scratch = new Scratch(Math.min(BATCH_ROWS, count - first));
    if (prepare) yield* prepare(scratch.count);
    visit(
      columns.map((cells) => slice(cells, first, first + scratch.count)),
      scratch,
      first,
    );
    scratch.release();
    yield 0;
  }
}
