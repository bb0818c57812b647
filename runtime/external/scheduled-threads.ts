import type { Pause } from '../../ir/resumable.ts';
import { LoadBalancer } from '../execution/threads/load-balancer.ts';
import type { TaskInput, TaskKind, TaskOutput } from '../execution/threads/task-kinds.ts';
import type { Instance } from '../session/instance.ts';

/** Less than this is loaded by the time that a worker has started and warmed up. */
const MIN_SHARED_BYTES = 12 * 2 ** 20;

/** The main thread, which reads and splits all the input, cannot feed more. */
const MAX_THREADS = 8;

/** About what a thread takes outside the database's memory. */
const THREAD_BYTES = 64 * 2 ** 20;

/** Decides whether a statement's loads, writes or scans of text are worth workers, and how many, and gets them from the task scheduler. */
export class ScheduledThreads<K extends TaskKind> {
  readonly count: number;
  private balancer: LoadBalancer<K> | undefined;

  constructor(
    private readonly kind: K,
    private readonly instance: Pick<Instance, 'memory' | 'scheduler'>,
    threads: number,
    private readonly pauseStatement: Pause,
    threadBytes = THREAD_BYTES,
  ) {
    const { shared, availableBytes } = instance.memory;
    this.count = shared ? Math.max(1, Math.min(threads, MAX_THREADS, Math.floor(availableBytes / threadBytes))) : 1;
  }

  expect(bytes: number, tasksPerWorker?: number): boolean {
    if (this.count > 1 && bytes >= MIN_SHARED_BYTES) {
      this.balancer ??= new LoadBalancer(
        this.instance.scheduler.open(this.kind, this.count - 1),
        this.pauseStatement,
        tasksPerWorker,
      );
    }
    return this.balancer !== undefined;
  }

  submit(task: TaskInput<K>): () => Promise<TaskOutput<K> | undefined> {
    return this.balancer?.submit(task) ?? (async () => undefined);
  }

  pause(): Promise<void> {
    return this.balancer?.pause() ?? this.pauseStatement();
  }

  release(): void {
    this.balancer?.close();
    this.balancer = undefined;
  }
}
