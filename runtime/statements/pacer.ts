import type { Platform } from '../platform/platform.ts';

const TURN_MS = 10;

/** Keeps a database's statements from starving the event loop, which is also where a cancellation comes from. */
export class Pacer {
  readonly #platform: Platform;
  #deadline = performance.now() + TURN_MS;

  constructor(platform: Platform) {
    this.#platform = platform;
  }

  get isDue(): boolean {
    return performance.now() >= this.#deadline;
  }

  async pause(): Promise<void> {
    await this.#platform.pause();
    this.#deadline = performance.now() + TURN_MS;
  }
}
