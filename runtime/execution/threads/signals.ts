/** Fields that different threads write lie this many words apart, so that they share no cache line. */
export const LINE_WORDS = 16;

const [TO_WORKERS, TO_MAIN, SLEEPERS] = [0, 1, 2];

/** Waking a thread takes about as long as a morsel, so a thread looks this many times before it sleeps. */
const SPINS = 20_000;

/** How the threads of a job wake each other: one event counter in shared memory for the main thread, one for all workers. */
export class Signals {
  constructor(private readonly words: Int32Array) {}

  wakeWorkers(): void {
    this.raise(TO_WORKERS);
  }

  wakeMain(): void {
    this.raise(TO_MAIN);
  }

  /** Looks for something to do, and if `poll` finds nothing, waits until there may be. */
  pollOrWait(thread: number, milliseconds: number, poll: () => boolean): void {
    const counter = thread === 0 ? TO_MAIN : TO_WORKERS;
    const seen = Atomics.load(this.words, counter);
    if (poll() || changesSoon(this.words, counter, seen)) return;
    Atomics.add(this.words, SLEEPERS, 1);
    Atomics.wait(this.words, counter, seen, milliseconds);
    Atomics.sub(this.words, SLEEPERS, 1);
  }

  private raise(counter: number): void {
    Atomics.add(this.words, counter, 1);
    if (Atomics.load(this.words, SLEEPERS) > 0) Atomics.notify(this.words, counter);
  }
}

/** Spins for a short while, and tells whether a word has changed. */
export function changesSoon(words: Int32Array, at: number, seen: number): boolean {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(words, at) !== seen) return true;
  return false;
}
