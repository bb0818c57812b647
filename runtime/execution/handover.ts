import type { Store } from '../../ir/pipelines/stores.ts';
import type { Resumable } from '../../ir/resumable.ts';
import type { Rows } from '../../storage/vectors/vector.ts';
import type { QuerySummary } from './running.ts';

/** Where the interpreter has left a program, and all that compiled code needs to go on from there. */
export interface Handover {
  /** The index of the first step that is not complete. */
  readonly step: number;
  /** How many rows that step is past: of a pipeline's source, or of the store that a recursion's rounds read. */
  readonly row: number;
  /** The stores that are still needed. */
  readonly stores: readonly ExportedStore[];
  /** The memory that they take until they are read. */
  readonly bytes: number;
  /** The run so far. */
  readonly summary: QuerySummary;
}

export interface ExportedStore {
  readonly store: Store;
  readonly isFinished: boolean;
  /** The rows before this one are no longer needed. */
  readonly start: number;
  /**
   * Takes the store's rows from the interpreter, in their order and in a form that depends on no layout.
   *
   * | Store | Columns |
   * |---|---|
   * | rows | its own, without a window's positions |
   * | join | the keys, the payload, and `matched` if it has that |
   * | groups | the keys, and the columns of each aggregate's state |
   */
  take(): Resumable<Rows>;
}
