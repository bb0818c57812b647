import type { Threads, WorkerHandle } from '../../platform/threads.ts';

/** Workers that have had no job for this long are ended, so that a forgotten database leaves no thread behind. */
const IDLE_MS = 10_000;

/** Where workers cannot start at all, trying for every job would only slow the main thread down. */
const REPLACEMENT_MS = 5000;

/** The worker threads of one database. They start when a query first wants them, and all its queries share them. */
export class WorkerPool {
  private readonly threads: Threads;
  private workers: WorkerHandle[] = [];
  private borrowers = 0;
  private replacedAt = -Infinity;
  private usedAt = 0;
  private cancelRetirement: (() => void) | undefined;

  constructor(threads: Threads) {
    this.threads = threads;
  }

  /** Lends workers, which may still be starting or busy with another job. Those that have died are replaced. */
  borrow(count: number): readonly WorkerHandle[] {
    if (performance.now() - this.replacedAt > REPLACEMENT_MS && this.workers.some((worker) => worker.hasEnded)) {
      this.workers = this.workers.filter((worker) => !worker.hasEnded);
      this.replacedAt = performance.now();
    }
    while (this.workers.length < count) this.workers.push(this.threads.startWorker());
    this.borrowers++;
    return this.workers.slice(0, count);
  }

  giveBack(): void {
    this.borrowers--;
    this.usedAt = performance.now();
    this.cancelRetirement ??= this.threads.later(IDLE_MS, () => this.retireIfIdle());
  }

  /** One timer serves many jobs, since setting one takes as long as a morsel. */
  private retireIfIdle(): void {
    const idle = this.borrowers > 0 ? 0 : performance.now() - this.usedAt;
    if (idle >= IDLE_MS) this.close();
    else this.cancelRetirement = this.threads.later(IDLE_MS - idle, () => this.retireIfIdle());
  }

  close(): void {
    this.cancelRetirement?.();
    this.cancelRetirement = undefined;
    for (const worker of this.workers.splice(0)) worker.end();
  }
}
