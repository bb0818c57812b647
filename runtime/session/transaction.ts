import type { Catalog } from '../../storage/internal/catalog.ts';
import type { Storage } from '../../storage/internal/storage.ts';
import type { Instance } from './instance.ts';

/** Changes a draft of the catalog, which is thrown away if it fails. */
export type CatalogChange<T> = (draft: Catalog) => T | Promise<T>;

/**
 * Writes that count together or not at all. They go to a catalog of the transaction's own, which shares all unchanged
 * tables with the committed one, and takes its place at the commit.
 *
 * A transaction holds the instance's write lock from start to end. Nothing else is committed meanwhile, so transactions
 * are serialisable and never conflict. A query outside a transaction reads a snapshot, and takes no lock.
 */
export class Transaction {
  readonly startTime = new Date();
  readonly #storage: Storage;
  readonly #catalog: Catalog;
  readonly #unlock: () => void;

  private constructor(storage: Storage, unlock: () => void) {
    this.#storage = storage;
    this.#catalog = storage.snapshot();
    this.#unlock = unlock;
  }

  /** Waits for the transactions that began earlier. The caller must commit or roll back, once. */
  static async begin({ storage, writeLock }: Instance, signal?: AbortSignal): Promise<Transaction> {
    return new Transaction(storage, await writeLock.acquire(signal));
  }

  /** The tables with the writes so far. The caller must clear it. */
  snapshot(): Catalog {
    return this.#catalog.snapshot();
  }

  /** Makes one statement's change. If that fails, it is undone alone, and the transaction goes on. */
  async write<T>(change: CatalogChange<T>): Promise<T> {
    const draft = this.snapshot();
    try {
      const outcome = await change(draft);
      this.#catalog.restore(draft);
      draft.clear();
      return outcome;
    } catch (error) {
      this.#storage.discard(draft);
      throw error;
    }
  }

  /** If the writes cannot be made durable, they are rolled back. */
  commit(): void {
    try {
      this.#storage.commit(this.#catalog);
    } finally {
      this.#unlock();
    }
  }

  rollback(): void {
    this.#storage.discard(this.#catalog);
    this.#unlock();
  }
}
