import type { Platform } from '../platform/platform.ts';
import { throwIfCancelled } from './cancellation.ts';

/** Less than a frame of a display, and still so long that the event loop's turns cost a query next to nothing. */
const TIME_SLICE_MS = 10;

/** Time enough for a short statement to end, and free its memory, before the next goes on. */
const MIN_SHARED_SLICE_MS = 5;

/** Loading a module takes a round of the event loop for each file, and would crawl behind whole slices. */
const SHORT_TIME_SLICE_MS = 0.5;

/**
 * Keeps an instance's statements from starving the event loop, which is also where a cancellation comes from. They share
 * one time slice, so that many short statements in a row yield as a long one does.
 *
 * Statements of several connections take turns: while others wait for the thread, a connection starts one statement in
 * each round of the event loop. So a short one waits for one of each of the others, and not for a whole slice of each.
 */
export class Pacer {
  readonly #platform: Platform;
  #deadline = performance.now() + TIME_SLICE_MS;
  #favoured = 0;
  /** The statements that have yielded, and the commits that wait for their sync. */
  #waiting = 0;
  /** A commit has just waited through a round of the event loop, so its connection may go on at once. */
  #hasWaited = false;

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

  /** Comes before a statement, and lets those go first that are waiting for the thread. */
  async takeTurn(): Promise<void> {
    const yields = this.isDue || (this.#waiting > 0 && !this.#hasWaited);
    this.#hasWaited = false;
    if (yields) await this.yieldToEventLoop();
  }

  /** Waits for a commit. If the event loop has run meanwhile, a new time slice starts with its end. */
  async awaitCommit(stored: Promise<void>): Promise<void> {
    let hasTurned = false;
    void this.#platform.pause().then(() => {
      hasTurned = true;
    });
    this.#waiting++;
    try {
      await stored;
    } finally {
      this.#waiting--;
    }
    if (!hasTurned) return;
    this.#hasWaited = true;
    this.#startSlice(1);
  }

  /** Keeps the time slices short until some work is done that needs many rounds of the event loop. */
  favour<T>(work: Promise<T>): Promise<T> {
    this.#favoured++;
    return work.finally(() => this.#favoured--);
  }

  private async yieldToEventLoop(): Promise<void> {
    this.#waiting++;
    await this.#platform.pause();
    this.#hasWaited = false;
    this.#startSlice(this.#waiting--);
  }

  /** Long statements divide a slice between them, so that a round of the event loop takes little longer than one. */
  #startSlice(sharers: number): void {
    const slice = this.#favoured > 0 ? SHORT_TIME_SLICE_MS : Math.max(TIME_SLICE_MS / sharers, MIN_SHARED_SLICE_MS);
    this.#deadline = performance.now() + slice;
  }
}
