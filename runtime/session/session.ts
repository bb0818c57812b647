import { readClock, type StatementClock } from '../../frontend/sql/index.ts';
import { SinterError } from '../../ir/errors.ts';
import { SequenceUse } from '../../ir/sequences.ts';
import type { ControlStatement } from '../../ir/statement.ts';
import { Catalog } from '../../storage/internal/catalog.ts';
import { JobQueue } from '../concurrency/job-queue.ts';
import type { Listeners } from '../external/access.ts';
import { type OpenOptions, type QueryOptions, signalOf } from '../options.ts';
import type { Hold } from './follower.ts';
import { sparingHidden } from './hidden-objects.ts';
import type { Instance } from './instance.ts';
import { Settings, SHARED_SETTINGS } from './settings.ts';
import { OpenStreams } from './streams.ts';
import { type CatalogChange, Transaction } from './transaction.ts';
import type { LockHolder } from './write-lock.ts';

/** The options that each session of an instance has for itself. */
export type SessionOptions = Pick<OpenOptions, 'mode' | 'threads' | keyof Listeners>;

/** A call that has its turn. One that goes on to read only a snapshot, or to wait for its sync, may end that early. */
export type Call<T> = (instance: Instance, endTurn: () => void) => T | Promise<T>;

const misplaced = (message: string): SinterError => new SinterError('INVALID_QUERY', message);

/**
 * One connection to an instance. Its calls take turns in the order in which they were made, and all belong to its
 * transaction while it has one. The members below `close` are for the call that has the turn.
 */
export class Session implements LockHolder {
  readonly settings: Settings;
  /** Who hears about the statements that bring no listeners of their own. */
  readonly listeners: Listeners;
  readonly streams = new OpenStreams();
  /** Settles once its writes so far are durable or undone. Whatever reads must wait for that, to see them. */
  stored: Promise<unknown> | undefined;
  /** Protects the snapshot of its transaction from the writer of a file that is only read here. */
  hold: Hold | undefined;
  readonly sequences: SequenceUse;
  /** A check that the open transaction still owes. If it fails, the commit becomes a rollback. */
  beforeCommit: CatalogChange<void> | undefined;
  /** How many of its statements have changed something. */
  writeCount = 0;
  readonly #calls = new JobQueue();
  readonly #temporary: Catalog;
  /** The session that this one runs a function's transaction for. */
  readonly #parent: Session | undefined;
  /** A closed session lets go of it, so that its memory can be collected. */
  #instance: Instance | undefined;
  #transaction: Transaction | undefined;
  /** That is of one statement alone. */
  #isAutocommit = false;
  #running = 0;
  #idleSince = 0;
  #waitsForLock = false;

  /** With a parent, it has that one's temporary tables, and starts with its settings. */
  constructor(
    instance: Instance,
    readonly options: SessionOptions = {},
    parent?: Session,
  ) {
    this.settings = new Settings(options, instance.platform.threads.cores);
    if (parent) this.settings.values = parent.settings.values;
    this.listeners = {
      onNotice: options.onNotice,
      onProgress: options.onProgress,
      onQueryProgress: options.onQueryProgress,
    };
    this.#temporary = parent ? parent.#temporary : new Catalog();
    this.sequences = parent?.sequences ?? new SequenceUse();
    this.#parent = parent;
    this.#instance = instance;
    instance.retain();
    instance.warmUp.opened(this.settings.values.mode);
  }

  get instance(): Instance {
    if (this.#instance) return this.#instance;
    throw new SinterError('CLOSED', this.#parent ? 'the transaction has ended' : 'the database is closed');
  }

  get inTransaction(): boolean {
    return this.#transaction !== undefined && !this.#isAutocommit;
  }

  get idleMs(): number {
    return this.#running > 0 ? 0 : performance.now() - this.#idleSince;
  }

  /** Makes a call when its turn comes. */
  enqueue<T>(call: Call<T>, options?: QueryOptions): Promise<T> {
    // The call at the head of the queue waits for the very transaction that makes this one, which must go ahead of it.
    const queue = this.#waitsForLock && this.#instance?.isCalledByLockHolder ? new JobQueue() : this.#calls;
    return queue.run(async (endTurn) => {
      this.#running++;
      try {
        return await call(this.instance, endTurn);
      } finally {
        this.#running--;
        this.#idleSince = performance.now();
      }
    }, signalOf(options));
  }

  /**
   * Waits for the calls made so far, and then for `beforehand`. Rolls back, ends unfinished streams, and drops the
   * temporary tables. Closing again does nothing.
   */
  close(beforehand?: () => Promise<unknown>): Promise<void> {
    return this.#calls.run(async () => {
      this.rollback();
      await beforehand?.();
      const instance = this.#instance;
      this.#instance = undefined;
      await this.#calls.settle();
      await this.streams.endAll();
      if (!this.#parent) this.#temporary.clear();
      await instance?.release();
    });
  }

  /** The tables as a statement that starts now sees them. The caller must clear it. */
  snapshot(): Catalog {
    if (this.#transaction) return this.#transaction.snapshot();
    const { storage, attachments } = this.instance;
    return storage.snapshot().withTemporary(this.#temporary).withAttached(attachments.catalogs('snapshot'));
  }

  /** Carries out SET or RESET, for a setting of its own or of the database. */
  set(name: string | undefined, text: string | undefined): void {
    const shared = SHARED_SETTINGS.get(name);
    if (shared) shared.set(this.instance.memory, text);
    else this.settings.set(name, text);
  }

  show(name: string): string {
    return SHARED_SETTINGS.get(name)?.show(this.instance.memory) ?? this.settings.show(name);
  }

  /** The times that a statement that starts now sees. */
  clock(): StatementClock {
    return readClock(this.#transaction?.startTime);
  }

  /**
   * Makes a change in the open transaction, or else in one of its own (autocommit). `endTurn` is called when only the
   * sync of that is left, which the session's next writes can then share.
   */
  async write<T>(change: CatalogChange<T>, signal?: AbortSignal, endTurn?: () => void): Promise<T> {
    if (this.#transaction) {
      const outcome = await this.#transaction.write((draft) =>
        this.sequences.whileWriting(() => sparingHidden(draft, change)),
      );
      this.writeCount++;
      return outcome;
    }
    await this.begin('autocommit', signal);
    const outcome = await this.write(change).catch((error: unknown) => {
      this.rollback();
      throw error;
    });
    const stored = this.commit();
    endTurn?.();
    await stored;
    return outcome;
  }

  /** Carries out a statement that controls transactions. The signal ends a wait for the write lock. */
  async control(statement: ControlStatement, signal?: AbortSignal): Promise<void> {
    const transaction = this.#transaction;
    if ('name' in statement) {
      if (!transaction) throw misplaced('a savepoint needs a transaction');
      return transaction[statement.action](statement.name);
    }
    if (statement.action === 'setModes') return;
    if (this.#parent)
      throw misplaced(
        `${statement.action.toUpperCase()} cannot run in a function's transaction, which commits when that returns, and rolls back if it throws`,
      );
    switch (statement.action) {
      case 'begin':
        if (transaction) throw misplaced('a transaction is already in progress');
        return this.begin(statement.readOnly ? 'read' : 'write', signal);
      case 'commit':
        if (!transaction) throw misplaced('there is no transaction to commit');
        return this.commit();
      case 'rollback':
        return this.rollback();
    }
  }

  /** Takes its place among the writers at once. */
  async begin(kind: 'read' | 'write' | 'autocommit', signal?: AbortSignal): Promise<void> {
    const unlock = kind === 'read' ? undefined : await this.lock(signal);
    try {
      const { follower } = this.instance;
      if (follower && kind !== 'autocommit') this.hold = await follower.hold({ loadsIfUnheard: true });
    } catch (error) {
      unlock?.();
      throw error;
    }
    this.#isAutocommit = kind === 'autocommit';
    this.#transaction = new Transaction(this.instance, this.#temporary, unlock);
  }

  /** Commits the open transaction, if there is one. */
  async commit(): Promise<void> {
    if (this.beforeCommit)
      await this.write(this.beforeCommit).catch((error: unknown) => {
        this.rollback();
        throw error;
      });
    const stored = this.#takeTransaction()?.commit();
    this.stored = stored?.catch(() => {});
    if (stored) await this.instance.pacer.awaitCommit(stored);
  }

  /** Undoes the open transaction, if there is one. */
  rollback(): void {
    this.#takeTransaction()?.rollback();
  }

  /** Waits for the instance's write lock, and gives the function that lets go of it. */
  async lock(signal?: AbortSignal): Promise<() => void> {
    const { writeLock, enclosing } = this.instance;
    this.#waitsForLock = true;
    try {
      return await writeLock.acquire(this, { signal, idleMs: this.settings.values.lock_timeout, within: enclosing });
    } finally {
      this.#waitsForLock = false;
    }
  }

  #takeTransaction(): Transaction | undefined {
    const transaction = this.#transaction;
    this.#transaction = undefined;
    this.beforeCommit = undefined;
    this.hold?.release();
    this.hold = undefined;
    return transaction;
  }
}
