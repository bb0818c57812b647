import type { Threads, WorkerHandle } from '../../platform/threads.ts';
import type { TaskReply, TaskRequest, TaskResult } from './protocol.ts';
import type { TaskKind } from './task-kinds.ts';

/** The main thread's side of the protocol, for one worker. If that dies, its tasks still get their results. */
export class WorkerSlot {
  private worker: WorkerHandle | undefined;
  /** Who waits for each request's result. */
  private readonly pending = new Map<number, (result: TaskResult) => void>();
  private requests = 0;

  constructor(threads: Threads) {
    try {
      this.worker = threads.startWorker({
        onMessage: (reply) => this.receive(reply as TaskReply),
        onEnd: () => this.loseAll(),
      });
    } catch {
      // Where threads are forbidden the slot is dead from the start, and the main thread does the work.
    }
  }

  get isDead(): boolean {
    return this.worker === undefined;
  }

  run<K extends TaskKind>(request: Omit<TaskRequest<K>, 'id'>): Promise<TaskResult<K>> {
    if (!this.worker) return Promise.resolve({ status: 'lost' });
    const id = this.requests++;
    this.worker.send({ id, ...request } satisfies TaskRequest<K>);
    return new Promise<TaskResult>((resolve) => this.pending.set(id, resolve));
  }

  end(): void {
    this.worker?.end();
  }

  private receive({ id, result }: TaskReply): void {
    this.pending.get(id)?.(result);
    this.pending.delete(id);
  }

  private loseAll(): void {
    this.worker = undefined;
    for (const resolve of this.pending.values()) resolve({ status: 'lost' });
    this.pending.clear();
  }
}
