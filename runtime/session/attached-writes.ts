import { SinterError } from '../../ir/errors.ts';
import type { Catalog } from '../../storage/internal/catalog.ts';
import type { Storage } from '../../storage/internal/storage.ts';
import type { Instance } from './instance.ts';

/**
 * What a writing transaction must do once databases are attached. Two files cannot be committed as one, so it may
 * change only one database, beside its temporary tables. Each list here has the opened database first.
 */
export class AttachedWrites {
  readonly #instance: Instance;
  readonly #storages: readonly Storage[];
  readonly #failures: readonly Storage['failure'][];
  /** The version of each database when the transaction began. */
  readonly #versions: readonly number[];

  constructor(instance: Instance, catalog: Catalog) {
    this.#instance = instance;
    this.#storages = [instance, ...instance.attachments.all].map(({ storage }) => storage);
    this.#failures = this.#storages.map(({ failure }) => failure);
    this.#versions = [catalog, ...catalog.attached()].map(({ ownVersion }) => ownVersion);
  }

  /** The catalog that a statement is to change. It fails before any work is done if that is read-only. */
  static target(draft: Catalog, database: string | undefined, { attachments }: Instance): Catalog {
    if (database !== undefined && attachments.find(database)?.readOnly)
      throw new SinterError('READ_ONLY', `cannot write: database "${database}" is attached read-only`);
    return draft.attached().find((catalog) => catalog.database === database) ?? draft;
  }

  /** Checks a statement's change, and gives each database its own copy of the blocks that it has taken from another. */
  async settle(before: Catalog, draft: Catalog): Promise<void> {
    const { pacer } = this.#instance;
    const [former, catalogs] = [before, draft].map((catalog) => [catalog, ...catalog.attached()]);
    const [first, second] = catalogs.filter(({ ownVersion }, at) => ownVersion !== this.#versions[at]);
    if (second) {
      const rule = 'a transaction can write to only one database';
      throw new SinterError(
        'INVALID_QUERY',
        `${rule}, but this would change "${first.database}" and "${second.database}"`,
      );
    }
    for (const [at, catalog] of catalogs.entries()) {
      for (const table of catalog.tables()) {
        if (table !== former[at].table(table.name))
          catalog.putTable(await this.#storages[at].adopt(table, () => pacer.yieldIfDue()));
      }
    }
  }

  /** Commits the database that has changed, and any other whose sequences have moved, and clears the catalog. */
  async commit(catalog: Catalog): Promise<void> {
    const commits = (each: Catalog, at: number) => {
      const hasMoved = each.sequences().some(({ counter }) => counter.moves !== counter.storedMoves);
      const isDue = hasMoved || each.ownVersion !== this.#versions[at];
      return isDue ? [this.#storages[at].commit(each, this.#failures[at])] : [];
    };
    const stored = catalog.attached().flatMap((each, at) => commits(each, at + 1));
    stored.push(...commits(catalog.withAttached([]), 0));
    catalog.clear();
    await Promise.all(stored);
  }

  /** Cuts off what was added to the ends of the files and is no longer needed. */
  trim(): void {
    for (const storage of this.#storages) storage.trim();
  }
}
