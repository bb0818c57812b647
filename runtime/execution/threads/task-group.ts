import { Cancellation } from './cancellation.ts';
import type { TaskResult } from './protocol.ts';
import type { TaskInput, TaskKind } from './task-kinds.ts';
import type { WorkerSlot } from './worker-slot.ts';

/** The tasks of one job or load, which are cancelled together. Its workers may be starting, or busy with another group. */
export class TaskGroup<K extends TaskKind> {
  readonly cancellation = new Cancellation();

  constructor(
    readonly kind: K,
    readonly workers: readonly WorkerSlot[],
    private readonly onClose: () => void,
  ) {}

  /** Queues a task on one of the workers. With no input, the result tells when that worker is ready for this kind. */
  submit(worker: WorkerSlot, input?: TaskInput<K>): Promise<TaskResult<K>> {
    return worker.run({ kind: this.kind, input, cancellation: this.cancellation.buffer });
  }

  /** Cancels the tasks that are left, and does not wait for them. It is called once. */
  close(): void {
    this.cancellation.request();
    this.onClose();
  }
}
