import type { Threads } from '../../platform/threads.ts';
import { TaskGroup } from './task-group.ts';
import type { TaskKind } from './task-kinds.ts';
import { WorkerSlot } from './worker-slot.ts';

/**
 * Idle workers are ended, so that a forgotten database leaves no thread behind. Starting one takes tens of
 * milliseconds, which is nothing beside a pause this long.
 */
const IDLE_MS = 10_000;

/** Dead workers are replaced at most this often. Where none can start, trying for each group would only cost time. */
const REPLACEMENT_MS = 5000;

/**
 * Owns the worker threads of one database, which all its queries and loads share. Workers start when a group of tasks
 * first wants them. Nothing waits for that: the main thread can do all the work, and a late worker only fails to help.
 */
export class TaskScheduler {
  private workers: WorkerSlot[] = [];
  private openGroups = 0;
  private replacedAt = -Infinity;
  private usedAt = 0;
  private cancelIdleTimer: (() => void) | undefined;

  constructor(private readonly threads: Threads) {}

  /** Opens a group of tasks on this many workers. It needs shared memory, and the caller must close it. */
  open<K extends TaskKind>(kind: K, workers: number): TaskGroup<K> {
    if (performance.now() - this.replacedAt > REPLACEMENT_MS && this.workers.some((worker) => worker.isDead)) {
      this.workers = this.workers.filter((worker) => !worker.isDead);
      this.replacedAt = performance.now();
    }
    while (this.workers.length < workers) this.workers.push(new WorkerSlot(this.threads));
    this.openGroups++;
    return new TaskGroup(kind, this.workers.slice(0, workers), () => this.groupClosed());
  }

  /** Starts workers that a job is about to want, while the main thread has other things to do. */
  prepare(workers: number): void {
    this.open('morsels', workers).close();
  }

  /** Ends the workers. */
  close(): void {
    this.cancelIdleTimer?.();
    this.cancelIdleTimer = undefined;
    for (const worker of this.workers.splice(0)) worker.end();
  }

  private groupClosed(): void {
    this.openGroups--;
    this.usedAt = performance.now();
    this.cancelIdleTimer ??= this.threads.later(IDLE_MS, () => this.closeIfIdle());
  }

  /** One timer serves many groups, since setting one takes as long as a morsel. */
  private closeIfIdle(): void {
    const idle = this.openGroups > 0 ? 0 : performance.now() - this.usedAt;
    if (idle >= IDLE_MS) this.close();
    else this.cancelIdleTimer = this.threads.later(IDLE_MS - idle, () => this.closeIfIdle());
  }
}
