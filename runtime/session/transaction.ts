import { foldName } from '../../ir/catalog.ts';
import { SinterError } from '../../ir/errors.ts';
import type { Catalog } from '../../storage/internal/catalog.ts';
import type { Storage } from '../../storage/internal/storage.ts';
import { AttachedWrites } from './attached-writes.ts';
import type { Instance } from './instance.ts';

/** Changes a draft of the catalog, which is thrown away if it fails. */
export type CatalogChange<T> = (draft: Catalog) => T | Promise<T>;

/**
 * Writes that count together or not at all. They go to a catalog of the transaction's own, which shares all unchanged
 * tables with the committed one, and takes its place at the commit. A savepoint is one more such catalog.
 *
 * A transaction that may write holds the instance's write lock from start to end. Nothing else is committed meanwhile,
 * so transactions are serialisable and never conflict. One that only reads has a snapshot, and takes no lock.
 */
export class Transaction {
  readonly startTime = new Date();
  readonly #storage: Storage;
  readonly #failure: Storage['failure'];
  readonly #catalog: Catalog;
  /** The session's temporary tables, as of its last commit. */
  readonly #temporary: Catalog;
  readonly #attached: AttachedWrites | undefined;
  readonly #unlock: (() => void) | undefined;
  readonly #savepoints: { readonly name: string; readonly catalog: Catalog }[] = [];

  /** The caller must commit or roll back, once. Without the lock, the transaction only reads. */
  constructor(instance: Instance, temporary: Catalog, unlock?: () => void) {
    const { storage, attachments } = instance;
    const state = unlock ? 'latest' : 'snapshot';
    this.#storage = storage;
    this.#failure = storage.failure;
    this.#catalog = storage[state]().withTemporary(temporary).withAttached(attachments.catalogs(state));
    this.#attached = unlock && attachments.all.length > 0 ? new AttachedWrites(instance, this.#catalog) : undefined;
    this.#temporary = temporary;
    this.#unlock = unlock;
  }

  /** The tables with the writes so far. The caller must clear it. */
  snapshot(): Catalog {
    return this.#catalog.snapshot();
  }

  /** Makes one statement's change. If that fails, it is undone alone, and the transaction goes on. */
  async write<T>(change: CatalogChange<T>): Promise<T> {
    if (!this.#unlock) throw new SinterError('READ_ONLY', 'cannot write: the transaction is read-only');
    const draft = this.snapshot();
    try {
      const outcome = await change(draft);
      if (this.#attached) await this.#attached.settle(this.#catalog, draft);
      this.#catalog.restore(draft);
      draft.clear();
      return outcome;
    } catch (error) {
      this.#storage.discard(draft);
      this.#attached?.trim();
      throw error;
    }
  }

  savepoint(name: string): void {
    this.#savepoints.push({ name: foldName(name), catalog: this.snapshot() });
  }

  /** Forgets a savepoint, and all later ones. */
  release(name: string): void {
    this.#forgetFrom(this.#placeOf(name));
  }

  /** Undoes all since a savepoint, which stays. */
  rollbackTo(name: string): void {
    const place = this.#placeOf(name);
    this.#catalog.restore(this.#savepoints[place].catalog);
    this.#forgetFrom(place + 1);
  }

  /**
   * Resolves once the writes are durable. If they cannot be made so, they are rolled back. The next writer need not wait
   * for that, unless temporary tables have changed, which count only then.
   */
  async commit(): Promise<void> {
    if (!this.#unlock) return this.rollback();
    this.#forgetFrom(0);
    const temporary = this.#catalog.takeTemporary();
    const stored = this.#attached?.commit(this.#catalog) ?? this.#storage.commit(this.#catalog, this.#failure);
    try {
      if (temporary.version !== this.#temporary.version) await stored.then(() => this.#temporary.restore(temporary));
    } finally {
      temporary.clear();
      this.#unlock();
    }
    await stored;
  }

  rollback(): void {
    this.#forgetFrom(0);
    this.#storage.discard(this.#catalog);
    this.#attached?.trim();
    this.#unlock?.();
  }

  #placeOf(name: string): number {
    const place = this.#savepoints.findLastIndex((savepoint) => savepoint.name === foldName(name));
    if (place < 0) throw new SinterError('INVALID_QUERY', `savepoint "${name}" does not exist`);
    return place;
  }

  #forgetFrom(place: number): void {
    for (const { catalog } of this.#savepoints.splice(place)) catalog.clear();
  }
}
