import type { Pause } from '../../../ir/resumable.ts';
import type { Cancellation } from './cancellation.ts';
import type { TaskInput, TaskKind, TaskOutput } from './task-kinds.ts';

/**
 * The only message that a worker is sent. Each gets exactly one {@link TaskResult}, whatever its kind.
 *
 *     main thread                              worker
 *     TaskGroup.submit ──── TaskRequest ─────▶ loads the kind's runner, once, and calls it
 *     TaskGroup.close ╌╌╌╌╌ Cancellation ╌╌╌╌▶ the runner throws at its next check
 *                     ◀──── done ───────────── the runner returned
 *                     ◀──── failed ─────────── it threw, or was cancelled before it began
 *     WorkerSlot says: lost                    the worker died, or never started
 *
 *     ───▶ a message, through the event loop   ╌╌╌▶ shared memory, seen at once
 */
export interface TaskRequest<K extends TaskKind = TaskKind> {
  readonly id: number;
  readonly kind: K;
  /** Without one, the worker only loads the runner and reports that it is ready. */
  readonly input: TaskInput<K> | undefined;
  /** The memory of the group's {@link Cancellation}. */
  readonly cancellation: SharedArrayBuffer;
}

export type TaskResult<K extends TaskKind = TaskKind> =
  | { readonly status: 'done'; readonly output: TaskOutput<K> }
  | { readonly status: 'failed'; readonly reason: string }
  | { readonly status: 'lost' }
  | { readonly status: 'ready' };

/** The only message that a worker sends. */
export interface TaskReply<K extends TaskKind = TaskKind> {
  readonly id: number;
  readonly result: TaskResult<K>;
}

/** How a running task learns that it is no longer wanted. */
export interface TaskContext {
  readonly cancellation: Cancellation;
  /** Checks the cancellation. On the main thread it also gives the event loop its turns. */
  readonly pause: Pause;
}

/** Runs the tasks of one kind on one thread, and may keep buffers from one to the next. */
export type TaskRunner<K extends TaskKind> = (input: TaskInput<K>, context: TaskContext) => Promise<TaskOutput<K>>;

/** Runs a task on this thread. It never rejects. */
export async function runTask<K extends TaskKind>(
  runner: Promise<TaskRunner<K>>,
  input: TaskInput<K> | undefined,
  context: TaskContext,
): Promise<TaskResult<K>> {
  try {
    const run = await runner;
    if (input === undefined) return { status: 'ready' };
    if (context.cancellation.isRequested) return { status: 'failed', reason: 'cancelled' };
    return { status: 'done', output: await run(input, context) };
  } catch (error) {
    return { status: 'failed', reason: String(error) };
  }
}
