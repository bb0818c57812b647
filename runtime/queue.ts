import { SinterError } from '../ir/errors.ts';

/** Runs jobs one at a time, in the order of their arrival. Whatever a job throws comes out as a `SinterError`. */
export class JobQueue {
  #last: Promise<unknown> = Promise.resolve();

  run<T>(job: () => T | Promise<T>): Promise<T> {
    const outcome = this.#last.then(job).catch((error: unknown) => {
      throw asSinterError(error);
    });
    // Keeping the outcome itself would keep the latest result alive.
    this.#last = outcome.then(ignore, ignore);
    return outcome;
  }
}

function ignore(): void {}

/** JavaScript engines report exhausted resources only through the wording of their messages. */
function asSinterError(cause: unknown): SinterError {
  if (cause instanceof SinterError) return cause;
  const message = cause instanceof Error ? cause.message : String(cause);
  if (/call stack|too much recursion/i.test(message)) {
    return new SinterError('LIMIT_EXCEEDED', 'the statement is nested too deeply', { cause });
  }
  if (/allocation failed|out of memory|maximum size|invalid (string|array|typed array) length/i.test(message)) {
    return new SinterError('OUT_OF_MEMORY', `out of memory: ${message}`, { cause });
  }
  return new SinterError('INTERNAL', `internal error: ${message}`, { cause });
}
