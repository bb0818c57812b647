import type { SplitOutput, SplitTask } from '../../../storage/external/text/scan/split-task.ts';
import type { WriteTask, WrittenPiece } from '../../../storage/external/writing/task.ts';
import type { EncodedGroups, RowGroupTask } from '../../../storage/internal/loading/row-group-task.ts';
import { type MorselTask, runMorsels } from './morsel-task.ts';
import type { TaskRunner } from './protocol.ts';

/** What each kind of task takes and gives. Both cross between threads by structured cloning. */
interface TaskTypes {
  morsels: { input: MorselTask; output: undefined };
  rowGroup: { input: RowGroupTask; output: EncodedGroups | undefined };
  write: { input: WriteTask; output: WrittenPiece[] };
  split: { input: SplitTask; output: SplitOutput | undefined };
}

export type TaskKind = keyof TaskTypes;
export type TaskInput<K extends TaskKind> = TaskTypes[K]['input'];
export type TaskOutput<K extends TaskKind> = TaskTypes[K]['output'];

/** Makes a thread's runner for each kind. Large ones are imported here, so that a worker starts without them. */
export const TASK_RUNNERS: { readonly [K in TaskKind]: () => Promise<TaskRunner<K>> } = {
  morsels: async () => runMorsels,

  async rowGroup() {
    const { RowGroupEncoder } = await import('../../../storage/internal/loading/row-group-encoder.ts');
    const encoder = new RowGroupEncoder();
    return (task, { pause }) => encoder.run(task, pause);
  },

  async write() {
    const { runWriteTask } = await import('../../../storage/external/writing/run-task.ts');
    return (task, { pause }) => runWriteTask(task, pause);
  },

  async split() {
    const { SplitRunner } = await import('../../../storage/external/text/scan/split-task.ts');
    const runner = new SplitRunner();
    return (task, { pause }) => runner.run(task, pause);
  },
};
