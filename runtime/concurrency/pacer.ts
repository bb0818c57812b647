import type { Platform } from '../platform/platform.ts';
import { throwIfCancelled } from './cancellation.ts';

/** Less than a frame of a display, and still so long that the event loop's turns cost a query next to nothing. */
const TIME_SLICE_MS = 10;

/** Loading a module takes a round of the event loop for each file, and would crawl behind whole slices. */
const SHORT_TIME_SLICE_MS = 0.5;

/**
 * Keeps an instance's statements from starving the event loop, which is also where a cancellation comes from. They share
 * one time slice, so that many short statements in a row yield as a long one does.
 */
export class Pacer {
  readonly #platform: Platform;
  #deadline = performance.now() + TIME_SLICE_MS;
  #favoured = 0;

  constructor(platform: Platform) {
    this.#platform = platform;
  }

  /** Whether the time slice is used up. */
  get isDue(): boolean {
    return performance.now() >= this.#deadline;
  }

  /** Lets the event loop run if the time slice is used up, and then throws if the signal is aborted. */
  async yieldIfDue(signal?: AbortSignal): Promise<void> {
    if (this.isDue) await this.yieldToEventLoop();
    throwIfCancelled(signal);
  }

  /** Keeps the time slices short until some work is done that needs many rounds of the event loop. */
  favour<T>(work: Promise<T>): Promise<T> {
    this.#favoured++;
    return work.finally(() => this.#favoured--);
  }

  private async yieldToEventLoop(): Promise<void> {
    await this.#platform.pause();
    this.#deadline = performance.now() + (this.#favoured > 0 ? SHORT_TIME_SLICE_MS : TIME_SLICE_MS);
  }
}
