import type { ColumnDefinition } from '../../../ir/catalog.ts';
import type { Piece, PieceCounts } from '../../external/delimited/piece.ts';
import type { PortableGroup } from './portable-groups.ts';
import type { PortableValues } from './portable-values.ts';

/** The makings of one row group: its values, or some records of delimited text. */
export type Input = { readonly values: PortableValues } | { readonly piece: Piece };

/**
 * The making of one row group, as plain data that any thread can take. A task has no effects and reports no errors.
 * Whenever it has no outcome, be it for a bad value or a dead worker, the main thread does the work again in its
 * turn. So a load ends as it would on one thread, with the same rows or the same message.
 */
export interface Task {
  readonly input: Input;
  readonly columns: readonly ColumnDefinition[];
  /** An earlier group, whose formats and dictionaries the new one keeps to if it can. */
  readonly model: PortableGroup | undefined;
}

export interface Outcome {
  readonly groups: readonly PortableGroup[];
  /** Present if the input was a piece. */
  readonly counts?: PieceCounts;
}

/** The threads of one load. */
export interface Crew {
  /** Counts the main thread too. */
  readonly threads: number;
  /** The rows of a full group, if not the usual number. */
  readonly groupRows?: number;
  /** Hears that the load has at least so many bytes, and tells whether it now has workers. */
  expect(bytes: number): boolean;
  /** Hands a task to a worker, or has the main thread perform it if all are busy. */
  start(task: Task): Promise<Outcome | undefined>;
  /** Waits for a task, but not for long. Throws if the load is cancelled. */
  wait(started: Promise<Outcome | undefined>): Promise<Outcome | undefined>;
  /** Waits for the main thread's own tasks, and gives the event loop a turn if one is due. Throws if cancelled. */
  pause(): Promise<void>;
  /** Lets the workers go. */
  dismiss(): void;
}
