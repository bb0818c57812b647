import type { Platform } from '../platform/platform.ts';

const TURN_MS = 10;
const SHORT_TURN_MS = 0.5;

/** Keeps a database's statements from starving the event loop, which is also where a cancellation comes from. */
export class Pacer {
  readonly #platform: Platform;
  #deadline = performance.now() + TURN_MS;
  #favoured = 0;

  constructor(platform: Platform) {
    this.#platform = platform;
  }

  get isDue(): boolean {
    return performance.now() >= this.#deadline;
  }

  async pause(): Promise<void> {
    await this.#platform.pause();
    this.#deadline = performance.now() + (this.#favoured > 0 ? SHORT_TURN_MS : TURN_MS);
  }

  /** Keeps the statements' turns short until some work is done that needs many rounds of the event loop. */
  favour<T>(work: Promise<T>): Promise<T> {
    this.#favoured++;
    return work.finally(() => this.#favoured--);
  }
}
