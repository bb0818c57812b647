/** Gives the event loop a turn if one is due. Throws if the statement is cancelled. */
export type Pause = () => Promise<void>;

/** Long work, which yields wherever it can be paused or given up. */
export type Steps<T> = Generator<void, T, void>;

/** Does the work with pauses. If a pause throws, the work frees what it has made, as after an error of its own. */
export async function withPauses<T>(steps: Steps<T>, pause: Pause): Promise<T> {
  let step = steps.next();
  while (!step.done) {
    step = await pause().then(
      () => steps.next(),
      (error: unknown) => steps.throw(error),
    );
  }
  return step.value;
}

export function withoutPauses<T>(steps: Generator<unknown, T, void>): T {
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}
