import { internalError } from './errors.ts';

/** Gives the event loop a turn if one is due. Throws if the statement is cancelled. */
export type Pause = () => Promise<void>;

/** Resolves when the work that yielded it can go on. It never rejects, and may be yielded again until then. */
export type Wait = Promise<void>;

/**
 * Long work, as a coroutine. It yields wherever it can be paused or given up, at least every few milliseconds, and
 * tells each time how many rows of its source it has just got through, if any, or what it is waiting for.
 */
export type Resumable<T = void> = Generator<number | Wait, T, void>;

/** The `await` of resumable work. If the work is given up meanwhile, the value goes to `discard` when it arrives. */
export function* waitFor<T>(promise: Promise<T>, discard: (value: T) => void): Generator<Wait, T, void> {
  let outcome: PromiseSettledResult<T> | undefined;
  let isTaken = false;
  const settled = Promise.allSettled([promise]).then(([result]) => {
    outcome = result;
  });
  try {
    while (!outcome) yield settled;
    isTaken = true;
  } finally {
    if (!isTaken) promise.then(discard, () => {});
  }
  if (outcome.status === 'rejected') throw outcome.reason;
  return outcome.value;
}

/** Does the work with pauses. If a pause throws, the work frees what it has made, as after an error of its own. */
export async function withPauses<T>(steps: Resumable<T>, pause: Pause): Promise<T> {
  let step = steps.next();
  while (!step.done) {
    if (step.value instanceof Promise) await step.value;
    step = await pause().then(
      () => steps.next(),
      (error: unknown) => steps.throw(error),
    );
  }
  return step.value;
}

export function withoutPauses<T>(steps: Resumable<T>): T {
  let step = steps.next();
  while (!step.done) {
    step =
      step.value instanceof Promise ? steps.throw(internalError('work had to wait where it cannot')) : steps.next();
  }
  return step.value;
}
