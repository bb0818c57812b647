import { readClock, type StatementClock } from '../../frontend/sql/index.ts';
import { SinterError } from '../../ir/errors.ts';
import type { ControlStatement } from '../../ir/statement.ts';
import type { Catalog } from '../../storage/internal/catalog.ts';
import { JobQueue } from '../concurrency/job-queue.ts';
import type { Listeners } from '../external/access.ts';
import { type OpenOptions, type QueryOptions, signalOf } from '../options.ts';
import type { Instance } from './instance.ts';
import { Settings } from './settings.ts';
import { OpenStreams } from './streams.ts';
import { type CatalogChange, Transaction } from './transaction.ts';

/** The options that each session of an instance has for itself. */
export type SessionOptions = Pick<OpenOptions, 'mode' | 'threads' | keyof Listeners>;

const misplaced = (message: string): SinterError => new SinterError('INVALID_QUERY', message);

/**
 * One connection to an instance. Its calls take turns in the order in which they were made, and all belong to its
 * transaction while it has one. The members below `close` are for the call that has the turn.
 */
export class Session {
  readonly settings: Settings;
  /** Who hears about the statements that bring no listeners of their own. */
  readonly listeners: Listeners;
  readonly streams = new OpenStreams(this);
  readonly #calls = new JobQueue();
  /** A closed session lets go of it, so that its memory can be collected. */
  #instance: Instance | undefined;
  /** The transaction that `BEGIN` has opened. */
  #transaction: Transaction | undefined;

  constructor(instance: Instance, options: SessionOptions = {}) {
    this.settings = new Settings(options, instance.platform.threads.cores);
    this.listeners = { onNotice: options.onNotice, onProgress: options.onProgress };
    this.#instance = instance;
    instance.retain();
    instance.warmUp.opened(this.settings.values.mode);
  }

  get instance(): Instance {
    if (!this.#instance) throw new SinterError('CLOSED', 'the database is closed');
    return this.#instance;
  }

  get inTransaction(): boolean {
    return this.#transaction !== undefined;
  }

  /** Makes a call when its turn comes. One that goes on to read only a snapshot may end its turn early. */
  enqueue<T>(call: (instance: Instance, endTurn: () => void) => T | Promise<T>, options?: QueryOptions): Promise<T> {
    return this.#calls.run((endTurn) => call(this.instance, endTurn), signalOf(options));
  }

  /** Waits for the calls made so far, rolls back, and ends unfinished streams. Closing again does nothing. */
  close(): Promise<void> {
    return this.#calls.run(async () => {
      const instance = this.#instance;
      this.#instance = undefined;
      this.rollback();
      await this.#calls.settle();
      await this.streams.endAll();
      await instance?.release();
    });
  }

  /** The tables as a statement that starts now sees them. The caller must clear it. */
  snapshot(): Catalog {
    return (this.#transaction ?? this.instance.storage).snapshot();
  }

  /** The times that a statement that starts now sees. */
  clock(): StatementClock {
    return readClock(this.#transaction?.startTime);
  }

  /** Makes a change in the open transaction, or else in one of its own (autocommit). */
  async write<T>(change: CatalogChange<T>, signal?: AbortSignal): Promise<T> {
    if (this.#transaction) return this.#transaction.write(change);
    const transaction = await Transaction.begin(this.instance, signal);
    const outcome = await transaction.write(change).catch((error: unknown) => {
      transaction.rollback();
      throw error;
    });
    transaction.commit();
    return outcome;
  }

  /** Carries out `BEGIN`, `COMMIT`, `ROLLBACK` or `CHECKPOINT`. The signal ends a wait for the write lock. */
  async control({ action }: ControlStatement, signal?: AbortSignal): Promise<void> {
    const { instance } = this;
    switch (action) {
      case 'begin':
        if (this.#transaction) throw misplaced('a transaction is already in progress');
        this.#transaction = await Transaction.begin(instance, signal);
        return;
      case 'commit':
        if (!this.#transaction) throw misplaced('there is no transaction to commit');
        return this.#takeTransaction()?.commit();
      case 'rollback':
        return this.rollback();
      case 'checkpoint':
        if (this.#transaction) throw misplaced('CHECKPOINT cannot run inside a transaction');
        return instance.writeLock.run(() => instance.storage.checkpoint(), signal);
    }
  }

  /** Undoes the open transaction, if there is one. */
  rollback(): void {
    this.#takeTransaction()?.rollback();
  }

  #takeTransaction(): Transaction | undefined {
    const transaction = this.#transaction;
    this.#transaction = undefined;
    return transaction;
  }
}
