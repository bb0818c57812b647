import { RowGroupEncoder } from '../../../../storage/internal/loading/row-group-encoder.ts';
import type { LoadThreads, RowGroupTask } from '../../../../storage/internal/loading/row-group-task.ts';

const encoder = new RowGroupEncoder();

const pause = async () => {};

const runElsewhere = (task: RowGroupTask) =>
  encoder.run(structuredClone(task), pause).then(structuredClone, () => undefined);

/** Threads that need no workers. They copy tasks and outputs as a message would, and count those that succeed. */
export function fakeThreads(
  count: number,
  groupRows?: number,
  isLost = () => false,
): LoadThreads & { outputs: number } {
  return {
    count,
    groupRows,
    outputs: 0,
    expect: () => count > 1,
    submit(task) {
      const output = isLost() ? undefined : runElsewhere(task);
      output?.then((groups) => groups && this.outputs++);
      return async () => output;
    },
    pause,
    release() {},
  };
}
