import type { Pause } from '../../../ir/resumable.ts';
import { runTask, type TaskResult, type TaskRunner } from './protocol.ts';
import type { TaskGroup } from './task-group.ts';
import { TASK_RUNNERS, type TaskInput, type TaskKind, type TaskOutput } from './task-kinds.ts';
import type { WorkerSlot } from './worker-slot.ts';

/** A worker has its next task at hand while the main thread is busy with one of its own. */
const TASKS_PER_WORKER = 2;

/** Tasks take a fraction of this. A worker that takes longer is held up, most likely by another statement. */
const TIMEOUT_MS = 2000;

/** A wait looks this often whether the statement is cancelled, which is about as often as running work does. */
const POLL_MS = 20;

/**
 * Spreads a group's tasks over its workers and the main thread. They must have no effects, since one that takes too
 * long is abandoned while it may still be running.
 */
export class LoadBalancer<K extends TaskKind> {
  /** How many more tasks each worker can take, once it is ready. */
  private readonly capacities: { readonly worker: WorkerSlot; free: number }[] = [];
  private localRunner: Promise<TaskRunner<K>> | undefined;
  /** The last of the main thread's tasks, which it runs one at a time. */
  private localTasks: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly group: TaskGroup<K>,
    private readonly pauseStatement: Pause,
    tasksPerWorker = TASKS_PER_WORKER,
  ) {
    for (const worker of group.workers) {
      group.submit(worker).then(({ status }) => {
        if (status === 'ready') this.capacities.push({ worker, free: tasksPerWorker });
      });
    }
  }

  /** Starts a task, and returns the way to wait for its output. There is none if it fails or times out. */
  submit(input: TaskInput<K>): () => Promise<TaskOutput<K> | undefined> {
    const result = this.runOnWorker(input) ?? this.runLocally(input);
    return () => this.outputOf(result);
  }

  /** Finishes the main thread's tasks, and pauses the statement. */
  async pause(): Promise<void> {
    await this.localTasks;
    await this.pauseStatement();
  }

  close(): void {
    this.group.close();
  }

  private runOnWorker(input: TaskInput<K>): Promise<TaskResult<K>> | undefined {
    const available = this.capacities.filter(({ worker, free }) => free > 0 && !worker.isDead);
    const idlest = available.sort((a, b) => b.free - a.free).at(0);
    if (!idlest) return undefined;
    idlest.free--;
    return this.group.submit(idlest.worker, input).finally(() => idlest.free++);
  }

  private runLocally(input: TaskInput<K>): Promise<TaskResult<K>> {
    const { kind, cancellation } = this.group;
    const runner = this.localRunner ?? TASK_RUNNERS[kind]();
    const pause = () => this.pauseStatement().then(() => cancellation.check());
    const result = this.localTasks.then(() => runTask(runner, input, { cancellation, pause }));
    this.localRunner = runner;
    this.localTasks = result;
    return result;
  }

  /** The timer also keeps the process alive, which workers do not. */
  private async outputOf(pending: Promise<TaskResult<K>>): Promise<TaskOutput<K> | undefined> {
    for (let waited = 0; waited < TIMEOUT_MS; waited += POLL_MS) {
      await this.pause();
      let timer: ReturnType<typeof setTimeout> | undefined;
      const tick = new Promise<void>((resolve) => {
        timer = setTimeout(resolve, POLL_MS);
      });
      const result = await Promise.race([pending, tick]).finally(() => clearTimeout(timer));
      if (result) return result.status === 'done' ? result.output : undefined;
    }
    return undefined;
  }
}
