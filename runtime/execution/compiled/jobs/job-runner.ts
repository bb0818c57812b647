import type { Resumable } from '../../../../ir/resumable.ts';
import type { TaskScheduler } from '../../threads/task-scheduler.ts';
import type { QueryState } from '../query-state.ts';
import type { Phase } from '../stores/phases.ts';
import type { RecordRange, StoreState } from '../stores/state.ts';
import { ThreadRun } from '../thread-run.ts';
import { type Job, runAlone } from './job.ts';
import type { Morsels } from './morsels.ts';
import { ParallelJob } from './parallel-job.ts';

/** Threads seldom take more than this many times their even share of the morsels. */
const UNEVEN_SHARE = 1.2;

/** Runs the jobs of one query, each on the main thread alone or with workers. */
export class JobRunner {
  constructor(
    private readonly query: QueryState,
    private readonly scheduler: TaskScheduler,
    /** The most that a job may use. */
    readonly threads: number,
  ) {}

  /** Runs a job on this many threads, and leaves all that it found in `target`: `sureRows` records, if that is known. */
  *run(job: Job, count: number, target?: StoreState, sureRows = 0): Resumable {
    if (!target) return yield* this.runUninterrupted(job, count);
    yield* this.runPhases(target.open(), target);
    if (!target.mayCrowd) return yield* this.runUninterrupted(job, count, target, sureRows);
    let hasEnded = false;
    const untilCrowded = function* (): Morsels {
      do {
        const { done, value } = job.morsels.next();
        hasEnded = done === true;
        if (done) return;
        yield value;
      } while (!target.isCrowded);
    };
    try {
      for (;;) {
        yield* this.runUninterrupted({ ...job, morsels: untilCrowded() }, count, target, sureRows);
        if (hasEnded || !target.isCrowded) return;
        yield* this.runPhases(target.thinOut(), target);
      }
    } finally {
      job.morsels.return?.();
    }
  }

  private *runUninterrupted(job: Job, count: number, target?: StoreState, sureRows = 0): Resumable {
    if (target && count === 1) yield* this.runPhases(target.expect(sureRows), target);
    if (count === 1) return yield* this.alone(job, target);
    const shares = target ? Array.from({ length: count }, (_, thread) => target.share(thread)) : [];
    for (const share of shares) {
      yield* this.runPhases(share.open(), share);
      yield* this.runPhases(share.expect(Math.ceil((UNEVEN_SHARE * sureRows) / count)), share);
    }
    const ranges = yield* this.inParallel(job, count, shares);
    if (target) yield* this.runPhases(target.absorb(shares, ranges), target);
    for (const share of shares) if (share !== target) share.dismiss();
  }

  /** Runs the phases of a store's upkeep, one after another. */
  *runPhases(phases: Iterable<Phase>, state: StoreState): Resumable {
    for (const { entry, calls, inOrder, shares = [] } of phases) {
      const morsels = calls.map((args) => ({ entry, args, rows: 0 })).values();
      const job = { entries: [entry], arguments: state.host.functions.arguments, morsels, isUpkeep: true };
      const count = inOrder ? 1 : Math.min(calls.length, shares.length || this.threads);
      yield* count > 1 ? this.inParallel(job, count, shares) : this.alone(job, state);
    }
  }

  /** Runs a job on the main thread. */
  *alone(job: Job, target: StoreState | undefined): Resumable {
    const run = new ThreadRun(this.query, job.arguments, target);
    yield* runAlone(job, run);
    run.close();
  }

  /** Runs a job whose threads each fill a share of a store, and tells what each morsel added, in their order. */
  *inParallel(job: Job, count: number, shares: readonly StoreState[]): Resumable<RecordRange[]> {
    const runs = Array.from(
      { length: count },
      (_, thread) => new ThreadRun(this.query, job.arguments, shares.at(thread), thread),
    );
    const ranges: RecordRange[][] = [];
    try {
      for (let isOutdated = true; isOutdated; ) {
        const tasks = this.scheduler.open('morsels', count - 1);
        try {
          const parallel = new ParallelJob(this.query, job, runs, tasks);
          yield* parallel.run();
          ranges.push(parallel.ranges);
          isOutdated = parallel.isOutdated;
        } finally {
          tasks.close();
        }
      }
    } finally {
      job.morsels.return?.();
    }
    for (const run of runs) run.close();
    return ranges.flat();
  }
}
