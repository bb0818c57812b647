import type { ColumnDefinition } from '../../../ir/catalog.ts';
import type { InputSplit, SplitCounts } from '../../external/delimited/input-split.ts';
import type { ParquetSplit, Rounding } from '../../external/parquet/load/split.ts';
import type { TransientGroup } from '../transient/transient-group.ts';
import type { PortableGroup } from './portable-groups.ts';
import type { PortableValues } from './portable-values.ts';

/** What a row group is made from: its values, what an encoding sink wrote, delimited text, or Parquet's pages. */
export type RowGroupInput =
  | { readonly values: PortableValues }
  | { readonly transient: TransientGroup }
  | { readonly split: InputSplit }
  | { readonly pages: ParquetSplit };

/**
 * The making of one row group, as plain data that any thread can take. The task has no effects, and its errors are not
 * shown. Whenever it has no output, be it for a bad value or a dead worker, the main thread does the work again in its
 * turn. So a load ends as it would on one thread, with the same rows or the same message.
 */
export interface RowGroupTask {
  readonly input: RowGroupInput;
  readonly columns: readonly ColumnDefinition[];
  /** An earlier group, whose formats and dictionaries the new one keeps to if it can. */
  readonly model: PortableGroup | undefined;
  /** Brings the model's bytes, and takes those of the output back. */
  readonly parcel: SharedArrayBuffer;
}

export interface EncodedGroups {
  readonly groups: readonly PortableGroup[];
  /** Present if the input was a split. */
  readonly counts?: SplitCounts;
  /** Present if it was pages. */
  readonly roundings?: readonly Rounding[];
}

/** Waits for a task's output, but not for long. Throws if the load is cancelled. */
export type PendingOutput = () => Promise<EncodedGroups | undefined>;

/** What a load needs of the runtime's task scheduler. */
export interface LoadThreads {
  /** Counts the main thread too. */
  readonly count: number;
  /** The rows of a full group, if not the usual number. */
  readonly groupRows?: number;
  /** Hears that the load has at least so many bytes, and tells whether it now has workers. */
  expect(bytes: number): boolean;
  /** Hands a task to a worker, or has the main thread run it if all are busy. */
  submit(task: RowGroupTask): PendingOutput;
  /** Waits for the main thread's own tasks, and gives the event loop a turn if one is due. Throws if cancelled. */
  pause(): Promise<void>;
  /** Cancels the tasks that are left, and lets the workers go. */
  release(): void;
}
