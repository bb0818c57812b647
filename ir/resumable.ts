/** Gives the event loop a turn if one is due. Throws if the statement is cancelled. */
export type Pause = () => Promise<void>;

/**
 * Long work, as a coroutine. It yields wherever it can be paused or given up, at least every few milliseconds, and
 * tells each time how many rows of its source it has just got through, if any.
 */
export type Resumable<T = void> = Generator<number, T, void>;

/** Does the work with pauses. If a pause throws, the work frees what it has made, as after an error of its own. */
export async function withPauses<T>(steps: Resumable<T>, pause: Pause): Promise<T> {
  let step = steps.next();
  while (!step.done) {
    step = await pause().then(
      () => steps.next(),
      (error: unknown) => steps.throw(error),
    );
  }
  return step.value;
}

export function withoutPauses<T>(steps: Resumable<T>): T {
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}
