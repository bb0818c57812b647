import { throwIfCancelled, unlessCancelled } from '../../concurrency/cancellation.ts';
import type { Attempt } from '../../concurrency/memory-contention.ts';
import type { Pacer } from '../../concurrency/pacer.ts';
import type { ProgressMeter } from '../../execution/progress.ts';
import type { QuerySummary, RunningQuery } from '../../execution/running.ts';

/** What a running query is driven under. */
export interface DriverOptions {
  readonly pacer: Pacer;
  readonly attempt: Attempt;
  readonly signal: AbortSignal | undefined;
  readonly progress: ProgressMeter | undefined;
  /** Hears of the time that the query has just taken. Waiting for its reader does not count. */
  took(milliseconds: number): void;
}

/** Steps a query in either engine, yields its rows, and lets the event loop run in between. */
export async function* driveQuery<Batch extends object>(
  running: RunningQuery<Batch>,
  options: DriverOptions,
): AsyncGenerator<Batch, QuerySummary> {
  let start = performance.now();
  let hasEnded = false;
  try {
    for (;;) {
      const { done, value } = runTimeSlice(running, options);
      if (done) {
        hasEnded = true;
        options.took(performance.now() - start);
        return value;
      }
      if (value instanceof Promise) await unlessCancelled(value, options.signal);
      else if (typeof value !== 'number') {
        options.took(performance.now() - start);
        yield value;
        start = performance.now();
      }
      options.progress?.reportIfDue();
      await options.pacer.yieldIfDue();
    }
  } finally {
    if (!hasEnded) await stop(running, options);
  }
}

/**
 * Steps a query until it has rows, ends, or is due to yield. An `await` after each step would let overlapping queries
 * alternate, so that even short ones held their memory at the same time.
 */
function runTimeSlice<Batch>(
  running: RunningQuery<Batch>,
  { pacer, attempt, signal }: DriverOptions,
): ReturnType<RunningQuery<Batch>['next']> {
  const next = () => running.next();
  for (;;) {
    throwIfCancelled(signal);
    const step = attempt.step(next);
    if (typeof step.value !== 'number' || pacer.isDue) return step;
  }
}

const STOP = new Error('the query was stopped');

/**
 * Makes a query give back all that it holds. One that has ended is left alone. It may have to wait for its workers,
 * and only the event loop can tell it that one has died.
 */
async function stop(running: RunningQuery<unknown>, { attempt, pacer }: DriverOptions): Promise<void> {
  try {
    for (let step = attempt.step(() => running.throw(STOP)); !step.done; step = attempt.step(() => running.next())) {
      await pacer.yieldIfDue();
    }
  } catch (error) {
    if (error !== STOP) throw error;
  }
}
