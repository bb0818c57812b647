import { Performer } from '../../storage/internal/loading/performer.ts';
import type { Crew, Outcome, Task } from '../../storage/internal/loading/task.ts';
import type { LoadRequest } from '../execution/threads/serve.ts';
import type { WorkerHandle } from '../platform/threads.ts';
import type { Engines } from '../session/engines.ts';

/** Less than this is loaded by the time that a worker has started and warmed up. */
const MIN_SHARED_BYTES = 12 * 2 ** 20;

/** The main thread, which reads and cuts all the input, cannot feed more. */
const MAX_THREADS = 8;

/** About what a thread takes outside the database's memory. */
const THREAD_BYTES = 64 * 2 ** 20;

/** A worker has its next task at hand while the main thread is busy with one of its own. */
const TASKS_PER_WORKER = 2;

/** A worker that takes longer than this is held up, most likely by another statement. */
const PATIENCE_MS = 2000;
const POLL_MS = 20;

interface Member {
  readonly worker: WorkerHandle;
  /** How many more tasks it can take. */
  room: number;
}

/** Shares the tasks of a statement's loads between the main thread and the database's workers. */
export class LoadCrew implements Crew {
  readonly threads: number;
  private members: Member[] | undefined;
  private performer: Performer | undefined;
  /** The last of the tasks that the main thread has taken, which it performs one at a time. */
  private own: Promise<Outcome | undefined> = Promise.resolve(undefined);

  constructor(
    private readonly engines: Pick<Engines, 'memory' | 'pool' | 'pacer'>,
    threads: number,
    private readonly checkpoint: () => void,
  ) {
    const { shared, availableBytes } = engines.memory;
    this.threads = shared ? Math.max(1, Math.min(threads, MAX_THREADS, Math.floor(availableBytes / THREAD_BYTES))) : 1;
  }

  expect(bytes: number): boolean {
    if (this.threads > 1 && bytes >= MIN_SHARED_BYTES) {
      this.members ??= this.engines.pool.borrow(this.threads - 1).map((worker) => {
        const member = { worker, room: 0 };
        ask(worker, undefined).then(() => Object.assign(member, { room: TASKS_PER_WORKER }));
        return member;
      });
    }
    return this.members !== undefined;
  }

  async start(task: Task): Promise<Outcome | undefined> {
    const free = (this.members ?? []).filter(({ worker, room }) => room > 0 && !worker.hasEnded);
    const member = free.sort((a, b) => b.room - a.room).at(0);
    if (!member) {
      this.performer ??= new Performer(() => this.giveWay());
      const { performer } = this;
      this.own = this.own.then(() => performer.perform(task));
      return this.own;
    }
    member.room--;
    const outcome = await ask(member.worker, task);
    member.room++;
    return outcome;
  }

  /** The timer also keeps the process alive, which workers do not. */
  async wait(started: Promise<Outcome | undefined>): Promise<Outcome | undefined> {
    for (let waited = 0; waited < PATIENCE_MS; waited += POLL_MS) {
      await this.pause();
      let timer: ReturnType<typeof setTimeout> | undefined;
      const late = new Promise<'late'>((resolve) => {
        timer = setTimeout(resolve, POLL_MS, 'late');
      });
      const outcome = await Promise.race([started, late]).finally(() => clearTimeout(timer));
      if (outcome !== 'late') return outcome;
    }
    return undefined;
  }

  async pause(): Promise<void> {
    await this.own;
    await this.giveWay();
  }

  dismiss(): void {
    if (this.members) this.engines.pool.giveBack();
    this.members = undefined;
    this.performer = undefined;
  }

  private async giveWay(): Promise<void> {
    const { pacer } = this.engines;
    if (pacer.isDue) await pacer.pause();
    this.checkpoint();
  }
}

const ask = (worker: WorkerHandle, loading: Task | undefined) =>
  worker.ask({ loading } satisfies LoadRequest) as Promise<Outcome | undefined>;
