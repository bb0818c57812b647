import { SinterError } from '../../ir/errors.ts';
import { textTooLong } from '../../ir/long-text.ts';

/** The error for a call whose signal was aborted. */
export const cancelled = ({ reason }: AbortSignal): SinterError =>
  new SinterError('CANCELLED', 'the statement was cancelled', { cause: reason });

/** Waits for work that goes on whether or not anyone waits, and gives up as soon as the signal is aborted. */
export function unlessCancelled<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const leave = () => reject(cancelled(signal));
    if (signal.aborted) leave();
    signal.addEventListener('abort', leave);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', leave));
  });
}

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
            if (signal?.aborted) throw cancelled(signal);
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

  /** Waits for the jobs that have run on after their turn. */
  async settle(): Promise<void> {
    await Promise.all(this.#overlapping);
  }
}

/** JavaScript engines report exhausted resources only through the wording of their messages. */
export function asSinterError(cause: unknown): SinterError {
  if (cause instanceof SinterError) return cause;
  const message = cause instanceof Error ? cause.message : String(cause);
  if (/call stack|too much recursion/i.test(message)) {
    return new SinterError('LIMIT_EXCEEDED', 'the statement is nested too deeply', { cause });
  }
  if (/cannot create a string longer/i.test(message)) return textTooLong();
  if (/allocation failed|out of memory|maximum size|invalid (string|array|typed array) length/i.test(message)) {
    return new SinterError('OUT_OF_MEMORY', `out of memory: ${message}`, { cause });
  }
  return new SinterError('INTERNAL', `internal error: ${message}`, { cause });
}
