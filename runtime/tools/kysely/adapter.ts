import { PostgresAdapter } from 'kysely';

/** For each database, what settles when the migrations that have asked for it so far have ended. */
const queues = new WeakMap<object, Promise<void>>();

/** Only one process writes a database, so migrations take turns within that, and need no advisory lock. */
export class SinterAdapter extends PostgresAdapter {
  readonly #database: object;
  #unlock: (() => void) | undefined;

  constructor(database: object) {
    super();
    this.#database = database;
  }

  override async acquireMigrationLock(): Promise<void> {
    const earlier = queues.get(this.#database);
    let unlock: (() => void) | undefined;
    queues.set(
      this.#database,
      new Promise((resolve) => {
        unlock = resolve;
      }),
    );
    await earlier;
    this.#unlock = unlock;
  }

  override async releaseMigrationLock(): Promise<void> {
    this.#unlock?.();
  }
}
