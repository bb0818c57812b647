import type { Column } from '../../../../ir/expressions/expression.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import { type Rows, slice, type Vector } from '../../../../storage/vectors/vector.ts';
import { BATCH_ROWS, Scratch } from '../scratch.ts';

/** What a store holds while a program runs. */
export interface StoredRows {
  readonly count: number;
  /** Completes the store once it is filled. */
  finish(): Resumable;
  /** Each of `storeColumns(store)`. */
  columns(): Map<Column, Vector>;
  /** What another engine needs to fill the same store. */
  contents(): Resumable<Rows>;
}

/** Calls `visit` with the columns of one batch of stored rows after another, each after `prepare`. */
export function* forEachBatch(
  columns: readonly Vector[],
  count: number,
  visit: (columns: readonly Vector[], scratch: Scratch, first: number) => void,
  prepare?: (count: number) => Resumable,
): Resumable {
  for (let first = 0; first < count; first += BATCH_ROWS) {
    const scratch = new Scratch(Math.min(BATCH_ROWS, count - first));
    if (prepare) yield* prepare(scratch.count);
    visit(
      columns.map((vector) => slice(vector, first, first + scratch.count)),
      scratch,
      first,
    );
    scratch.release();
    yield 0;
  }
}
