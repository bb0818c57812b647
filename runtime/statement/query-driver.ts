import type { Rows } from '../../storage/vectors/vector.ts';
import type { Attempt } from '../concurrency/memory-contention.ts';
import type { Pacer } from '../concurrency/pacer.ts';
import type { Running, Summary } from '../execution/running.ts';

/** Who steers a running query. */
export interface Driver {
  readonly pacer: Pacer;
  readonly attempt: Attempt;
  /** Throws to cancel the query. */
  checkpoint(): void;
  /** Hears of the time that the query has just taken. Waiting for its reader does not count. */
  took(milliseconds: number): void;
}

/** Steps a query, yields its rows, and lets the event loop run in between. */
export async function* drive(running: Running, driver: Driver): AsyncGenerator<Rows, Summary> {
  const { pacer, attempt } = driver;
  const next = () => running.next();
  let start = performance.now();
  let hasEnded = false;
  try {
    for (;;) {
      driver.checkpoint();
      const { done, value } = attempt.step(next);
      if (done) {
        hasEnded = true;
        driver.took(performance.now() - start);
        return value;
      }
      if (typeof value !== 'number') {
        driver.took(performance.now() - start);
        yield value;
        start = performance.now();
      }
      if (pacer.isDue) await pacer.pause();
    }
  } finally {
    if (!hasEnded) await stop(running, driver);
  }
}

const STOP = new Error('the query was stopped');

/**
 * Makes a query give back all that it holds. One that has ended is left alone. It may have to wait for its workers,
 * and only the event loop can tell it that one has died.
 */
async function stop(running: Running, { attempt, pacer }: Driver): Promise<void> {
  try {
    for (let step = attempt.step(() => running.throw(STOP)); !step.done; step = attempt.step(() => running.next())) {
      if (pacer.isDue) await pacer.pause();
    }
  } catch (error) {
    if (error !== STOP) throw error;
  }
}
