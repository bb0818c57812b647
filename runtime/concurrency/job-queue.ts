import { asSinterError } from '../host-errors.ts';
import { cancelled, throwIfCancelled } from './cancellation.ts';

/**
 * Gives jobs their turns one at a time, in the order of their arrival. A job that only reads a snapshot can end its
 * turn early, and run on beside the next. Whatever a job throws comes out as a `SinterError`.
 */
export class JobQueue {
  #lastTurn: Promise<void> = Promise.resolve();
  readonly #overlapping = new Set<Promise<void>>();

  /** The signal takes the job out of the queue while it waits; after that, the job itself must heed it. */
  run<T>(job: (endTurn: () => void) => T | Promise<T>, signal?: AbortSignal): Promise<T> {
    const previous = this.#lastTurn;
    return new Promise((resolve, reject) => {
      const leave = () => signal && reject(cancelled(signal));
      signal?.addEventListener('abort', leave);
      this.#lastTurn = new Promise((pass) => {
        const endTurn = (): void => {
          this.#overlapping.add(ended);
          pass();
        };
        const ended: Promise<void> = previous
          .then(() => {
            signal?.removeEventListener('abort', leave);
            throwIfCancelled(signal);
            return job(endTurn);
          })
          .then(resolve, (error: unknown) => reject(asSinterError(error)))
          .then(() => {
            this.#overlapping.delete(ended);
            pass();
          });
      });
    });
  }

  /** Uses the queue as a lock: waits for a turn, and gives the function that ends it. */
  acquire(signal?: AbortSignal): Promise<() => void> {
    return new Promise((begin, refuse) => {
      this.run(() => new Promise<void>((end) => begin(end)), signal).catch(refuse);
    });
  }

  /** Waits for the jobs that have run on after their turn. */
  async settle(): Promise<void> {
    await Promise.all(this.#overlapping);
  }
}
