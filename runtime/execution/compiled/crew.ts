import type { Resumable } from '../../../ir/resumable.ts';
import type { WorkerPool } from '../threads/pool.ts';
import { type Job, runAlone } from './job.ts';
import { ParallelJob } from './parallel-job.ts';
import type { QueryState } from './query-state.ts';
import type { Phase } from './stores/phases.ts';
import type { Piece, StoreState } from './stores/state.ts';
import { ThreadRun } from './thread-run.ts';

/** The threads that work for one query. */
export class QueryCrew {
  readonly size: number;
  private readonly query: QueryState;
  private readonly pool: WorkerPool;

  constructor(query: QueryState, pool: WorkerPool, size: number) {
    this.query = query;
    this.pool = pool;
    this.size = size;
  }

  /** Runs a job on this many threads, and leaves all that it found in `target`. */
  *run(job: Job, count: number, target?: StoreState): Resumable {
    if (target) yield* this.runPhases(target.open(), target);
    if (count === 1) return yield* this.alone(job, target);
    const shares = target ? Array.from({ length: count }, (_, thread) => target.share(thread)) : [];
    for (const share of shares) yield* this.runPhases(share.open(), share);
    const pieces = yield* this.together(job, count, shares);
    if (target) yield* this.runPhases(target.absorb(shares, pieces), target);
    for (const share of shares) if (share !== target) share.workspace.clear();
  }

  /** Runs the phases of a store's upkeep, one after another. */
  *runPhases(phases: Iterable<Phase>, state: StoreState): Resumable {
    for (const { entry, calls, inOrder, shares = [] } of phases) {
      const morsels = calls.map((args) => ({ entry, args, rows: 0 }));
      const job = { entries: [entry], arguments: state.host.functions.arguments, morsels, isUpkeep: true };
      const count = inOrder ? 1 : Math.min(calls.length, shares.length || this.size);
      yield* count > 1 ? this.together(job, count, shares) : this.alone(job, state);
    }
  }

  private *alone(job: Job, target: StoreState | undefined): Resumable {
    const run = new ThreadRun(this.query, job.arguments, target);
    yield* runAlone(job, run);
    run.close();
  }

  private *together(job: Job, count: number, shares: readonly StoreState[]): Resumable<Piece[]> {
    const runs = Array.from(
      { length: count },
      (_, thread) => new ThreadRun(this.query, job.arguments, shares.at(thread), thread),
    );
    const workers = this.pool.borrow(count - 1);
    try {
      const parallel = new ParallelJob(this.query, job, runs, workers);
      yield* parallel.run();
      for (const run of runs) run.close();
      return parallel.pieces;
    } finally {
      this.pool.giveBack();
    }
  }
}
