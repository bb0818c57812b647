import { isOutOfMemory } from '../../ir/errors.ts';
import type { Memory } from '../../storage/memory/memory.ts';
import { throwIfCancelled } from './cancellation.ts';
import { JobQueue } from './job-queue.ts';

/** Rivals are worth waiting for if they take this share of the memory for queries. Less would seldom change the outcome. */
const TELLING_SHARE = 1 / 16;

/** No more free memory than this counts, so that a rival with 64 MB is waited for however high the limit is. */
const MOST_BYTES = 2 ** 30;

/** A steady flow of new rivals must not keep a query that can never fit from failing. */
const MAX_RETRIES = 3;

/** A stream that has not been read for this long is not waited for: its reader may be the one who waits. */
const IDLE_MS = 1000;

/** A rival can also become idle, of which nothing tells, so the wait polls. This is short beside a query that fills memory. */
const POLL_MS = 2;

/** One try at a query, in memory or by spilling, and the memory that it takes from others. */
export class Attempt {
  /** The most that it has held between two of its steps. */
  peakBytes = 0;
  /** The most that any one rival held, of those that have ended since this began. */
  bygoneBytes = 0;
  /** When it handed on rows, if its reader has not asked for more. */
  idleSince: number | undefined;
  readonly #memory: Memory;
  #bytes = 0;

  constructor(memory: Memory) {
    this.#memory = memory;
  }

  /** Does some of the query's work. Nothing else runs meanwhile, so whatever is taken or freed is its own. */
  step<T>(work: () => T): T {
    const before = this.#memory.heldBytes;
    try {
      return work();
    } finally {
      this.#bytes += this.#memory.heldBytes - before;
      this.peakBytes = Math.max(this.peakBytes, this.#bytes);
    }
  }
}

/**
 * Lets overlapping queries share an instance's memory. Each starts at once, and takes what it finds. One that runs out
 * because of its rivals gives back all that it has, waits for them to end, and starts again. It waits only between
 * attempts and only for attempts, so no two queries wait for each other.
 */
export class MemoryContention {
  readonly #memory: Memory;
  readonly #open = new Set<Attempt>();
  /** Those that start again do so one at a time, or they would crowd each other out once more. */
  readonly #retries = new JobQueue();

  constructor(memory: Memory) {
    this.#memory = memory;
  }

  /** The batches of the first attempt that gets as far as a row, or to its end. */
  async *batchesOf<Batch extends { readonly count: number }>(
    run: (attempt: Attempt) => AsyncIterable<Batch>,
    signal: AbortSignal | undefined,
  ): AsyncIterable<Batch> {
    let endTurn: (() => void) | undefined;
    try {
      for (let retries = 0, hasAnswered = false; ; retries++) {
        const attempt = new Attempt(this.#memory);
        this.#open.add(attempt);
        try {
          for await (const batch of run(attempt)) {
            hasAnswered ||= batch.count > 0;
            if (hasAnswered) endTurn?.();
            attempt.idleSince = performance.now();
            yield batch;
            attempt.idleSince = undefined;
          }
          return;
        } catch (error) {
          if (hasAnswered || !isOutOfMemory(error) || retries === MAX_RETRIES || !this.isCrowded(attempt)) throw error;
        } finally {
          this.#end(attempt);
        }
        endTurn ??= await this.#retries.acquire(signal);
        await this.#outlastRivals(signal);
      }
    } finally {
      endTurn?.();
    }
  }

  /** Whether an attempt has had much less memory than it may have later. */
  isCrowded(attempt: Attempt): boolean {
    const rivals = [...this.#open].filter((each) => each !== attempt);
    return this.#isTelling(attempt.bygoneBytes + busyBytes(rivals));
  }

  #isTelling(bytes: number): boolean {
    return bytes > TELLING_SHARE * Math.min(this.#memory.availableBytes + bytes, MOST_BYTES);
  }

  #end(attempt: Attempt): void {
    this.#open.delete(attempt);
    for (const rival of this.#open) rival.bygoneBytes = Math.max(rival.bygoneBytes, attempt.peakBytes);
  }

  /** Later arrivals are not waited for, since there may be no end of them. */
  async #outlastRivals(signal: AbortSignal | undefined): Promise<void> {
    const rivals = [...this.#open];
    while (this.#isTelling(busyBytes(rivals.filter((rival) => this.#open.has(rival))))) {
      await new Promise((wake) => setTimeout(wake, POLL_MS));
      throwIfCancelled(signal);
    }
  }
}

function busyBytes(attempts: readonly Attempt[]): number {
  const busy = attempts.filter(({ idleSince = Infinity }) => performance.now() - idleSince < IDLE_MS);
  return busy.reduce((bytes, { peakBytes }) => bytes + peakBytes, 0);
}
