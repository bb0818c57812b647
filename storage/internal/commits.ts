import { messageOf, SinterError } from '../../ir/errors.ts';
import type { Catalog } from './catalog.ts';

/** Makes one catalog durable in place of another, or else fails and changes nothing. */
export type Persist = (before: Catalog, after: Catalog) => Promise<void>;

/**
 * Group commit. A commit takes effect for the next writer at once, and for readers when it is durable. While one sync
 * is under way, the commits that arrive gather, and then share one record and one sync.
 *
 *     durable ──── being synced ────▶ ──── gathering ────▶ latest
 *     readers start here                                   the next writer starts here
 *
 * Each commit builds on those before it, so if a sync fails, all that are not yet durable fail with it.
 */
export class Commits {
  readonly durable: Catalog;
  readonly latest: Catalog;
  /** The latest failure. A writer that began before it has seen changes that were then undone. */
  failure: { readonly cause: unknown } | undefined;
  readonly #persist: Persist | undefined;
  /** Settles when all commits so far have. */
  #last: Promise<void> = Promise.resolve();
  #isGathering = false;

  /** Takes over the catalog. Without `persist`, a commit is final at once. */
  constructor(catalog: Catalog, persist?: Persist) {
    this.durable = catalog;
    this.latest = persist ? catalog.snapshot() : catalog;
    this.#persist = persist;
  }

  /** Commits a changed copy of the latest catalog, which was taken when `failure` was as given. */
  add(changed: Catalog, failure: Commits['failure']): Promise<void> {
    if (this.failure && this.failure !== failure) return Promise.reject(builtOnFailure(this.failure.cause));
    this.latest.restore(changed);
    const persist = this.#persist;
    if (persist && !this.#isGathering) {
      this.#isGathering = true;
      this.#last = this.#last.then(() => this.flush(persist));
    }
    return this.#last;
  }

  /** Waits until no commit is under way. */
  async settle(): Promise<void> {
    await this.#last.catch(() => {});
  }

  /** Makes the latest catalog durable. No other flush may be under way. */
  async flush(persist: Persist | undefined): Promise<void> {
    this.#isGathering = false;
    const group = this.latest.snapshot();
    try {
      await persist?.(this.durable, group);
      this.durable.restore(group);
    } catch (cause) {
      this.failure = { cause };
      this.latest.restore(this.durable);
      this.#last = Promise.resolve();
      this.#isGathering = false;
      throw cause;
    } finally {
      group.clear();
    }
  }
}

function builtOnFailure(cause: unknown): SinterError {
  return new SinterError(
    'IO_ERROR',
    `the transaction was rolled back, as an earlier one that it built on could not be stored: ${messageOf(cause)}`,
    { cause },
  );
}
