import type { Storage } from '../../storage/internal/storage.ts';
import { MAX_SMALL_ROWS } from '../execution/adaptive/policy.ts';
import type { Mode } from '../options.ts';
import type { Platform } from '../platform/platform.ts';

/** A database that has had no call for this long is idle. */
const IDLE_MS = 10;

/** Queries on files often come from a program, which a rehearsal in its short pauses would only slow down. A person pauses longer. */
const THINKING_MS = 1000;

/** A write that has taken this long is making a large table. */
const LONG_WRITE_MS = 200;

/** Where there is one already, a small write may take longer than that to index its key, and must not wait for the compiler too. */
const LONG_INDEXING_MS = 1000;

/** The compiler takes some tens of megabytes, which a database with less room than this loads only if it must. */
const MIN_MEMORY_LIMIT = 2 ** 28;

/** What warming up asks of the instance. */
export interface WarmUpHost {
  readonly storage: Storage;
  readonly platform: Platform;
  compiler(): Promise<unknown>;
}

/** A rehearsal that goes a step at a time. */
export interface Rehearsing {
  readonly isOver: boolean;
  step(platform: Platform): Promise<void>;
}

/**
 * Gets the compiler ready before a query needs it, once the database holds a large table, is loading one or has opened
 * a large file: first it is fetched, and then there is a rehearsal.
 *
 * Each step starts from a timer that keeps no process alive. The rehearsal runs while the database is idle, or beside
 * a load into memory, whose only point is the queries that follow. It never starts a step beside a query.
 */
export class WarmUp {
  readonly #host: WarmUpHost;
  /** When each running write began. */
  readonly #writes = new Set<{ readonly start: number }>();
  /** Absent once this has ended. */
  #rehearsal: Rehearsing | undefined;
  #queries = 0;
  /** The latest session or statement could run compiled code. */
  #isWanted = false;
  /** When the latest statement ended. */
  #endedAt: number | undefined;
  #hasOpenedLargeFile = false;
  #hasCompiler = false;
  #isStepping = false;
  #cancelTimer: (() => void) | undefined;

  /** Without a rehearsal it does nothing. */
  constructor(host: WarmUpHost, rehearsal: Rehearsing | undefined) {
    this.#host = host;
    this.#rehearsal = host.storage.memory.limit < MIN_MEMORY_LIMIT ? undefined : rehearsal;
  }

  /** Hears of a new session. */
  opened(mode: Mode): void {
    this.#isWanted = mode !== 'interpreted';
    this.#lookAfter(IDLE_MS);
  }

  /** Counts a statement that starts, and returns what to call when it ends. */
  begin(isWrite: boolean, mode: Mode): () => void {
    this.#isWanted = mode !== 'interpreted';
    const write = { start: performance.now() };
    if (isWrite) this.#writes.add(write);
    else this.#queries++;
    if (isWrite) this.#lookAfter(LONG_WRITE_MS);
    return () => {
      if (!this.#writes.delete(write)) this.#queries--;
      this.#endedAt = performance.now();
      this.#lookAfter(IDLE_MS);
    };
  }

  /** Hears of a table that a statement reads from files. The next query is likely to read them too. */
  openedFiles(rows: number): void {
    this.#hasOpenedLargeFile ||= rows > MAX_SMALL_ROWS;
  }

  close(): void {
    this.#cancelTimer?.();
    this.#rehearsal = undefined;
  }

  get #hasWork(): boolean {
    return this.#isWanted && this.#rehearsal !== undefined && !(this.#hasCompiler && this.#rehearsal.isOver);
  }

  #lookAfter(milliseconds: number): void {
    if (!this.#hasWork || this.#isStepping) return;
    this.#cancelTimer ??= this.#host.platform.threads.later(milliseconds, () => {
      this.#cancelTimer = undefined;
      void this.#look();
    });
  }

  async #look(): Promise<void> {
    const rehearsal = this.#rehearsal;
    if (!rehearsal || !this.#hasWork) return;
    const { storage } = this.#host;
    const hasLargeTable = storage.largestRowCount > MAX_SMALL_ROWS;
    const longMs = hasLargeTable ? LONG_INDEXING_MS : LONG_WRITE_MS;
    const isLoading = [...this.#writes].some(({ start }) => performance.now() - start >= longMs);
    const isIdle = this.#writes.size + this.#queries === 0;
    const mayRehearse = isIdle || (this.#queries === 0 && !storage.memory.backing);
    const mayStep = this.#hasCompiler ? mayRehearse : isIdle || isLoading || this.#endedAt !== undefined;
    if (!mayStep || !(isLoading || hasLargeTable || this.#hasOpenedLargeFile)) {
      if (this.#writes.size > 0) this.#lookAfter(LONG_WRITE_MS / 4);
      return;
    }
    const pauseMs = isIdle ? performance.now() - (this.#endedAt ?? 0) : 0;
    if (this.#hasCompiler && !isLoading && !hasLargeTable && pauseMs < THINKING_MS)
      return this.#lookAfter(Math.min(THINKING_MS - pauseMs, LONG_WRITE_MS));
    this.#isStepping = true;
    try {
      await (this.#hasCompiler ? rehearsal.step(this.#host.platform) : this.#host.compiler());
      this.#hasCompiler = true;
    } catch {
      // Whatever has failed will fail again for the query that needs it, which can say so.
      this.close();
    }
    this.#isStepping = false;
    this.#lookAfter(IDLE_MS);
  }
}
