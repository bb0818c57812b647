import { SinterError } from '../../ir/errors.ts';
import { JobQueue } from '../concurrency/job-queue.ts';
import type { TransactionOptions } from '../options.ts';
import { type Call, Session } from './session.ts';

/** A transaction that lasts as long as a function runs. */
export interface Scope {
  /** The session that the function's calls go to. */
  readonly session: Session;
  /** Those of the function's own handle. */
  readonly scopes: Scopes;
  /** Waits for those calls, and commits or rolls back. */
  end(commits: boolean): Promise<void>;
}

const CHECK_MS = 100;

let savepoints = 0;

/**
 * The functions' transactions that one handle on a session has begun. Each gets a session of its own, so that the
 * handle's other calls neither join it nor wait for it. Inside a transaction they are savepoints instead, and take turns.
 */
export class Scopes {
  readonly #session: Session;
  readonly #nested = new JobQueue();
  /** Each open scope's session, and what tells of its end. */
  readonly #open = new Map<Session, Promise<void>>();
  /** Those of the handle of the savepoint that this handle has open. */
  #inner: Scopes | undefined;
  /** The handles around this one that have written since its savepoint, from outside its function. */
  readonly #intruders = new Set<Scopes>();
  #hasLostWrite = false;
  #hasEnded = false;

  constructor(session: Session) {
    this.#session = session;
  }

  /** A call of this handle. Savepoints share their session, which so cannot tell whose call it runs. */
  watched<T>(call: Call<T>): Call<T> {
    return (instance, endTurn) => {
      if (this.#hasEnded) throw new SinterError('CLOSED', 'the transaction has ended');
      if (!this.#inner) return call(instance, endTurn);
      const { writeCount } = this.#session;
      const entered = this.#within().filter((inner) => !instance.enclosing.includes(inner));
      const note = () => {
        for (const inner of entered.splice(0)) if (this.#session.writeCount > writeCount) inner.#intruders.add(this);
      };
      const endNoted = () => {
        note();
        endTurn();
      };
      return Promise.resolve(call(instance, endNoted)).finally(note);
    };
  }

  async begin(options: TransactionOptions): Promise<Scope> {
    const parent = this.#session;
    const own = await parent.enqueue(async (instance) => {
      if (parent.inTransaction) return undefined;
      if (options.readOnly) await parent.stored;
      // The turn does not last for the wait for the lock.
      return { begun: this.#own(new Session(instance, parent.options, parent), options) };
    }, options);
    return own?.begun ?? this.#savepoint(options);
  }

  /** Waits for the open scopes. Any that stand still for too long are rolled back. */
  async settle(): Promise<void> {
    if (this.#open.size === 0) return;
    const waits = [...this.#open].map(async ([session, ended]) => {
      const limit = this.#session.instance.enclosing.includes(session)
        ? 0
        : session.settings.values.lock_timeout || Infinity;
      let timer: ReturnType<typeof setInterval> | undefined;
      const stalled = new Promise<void>((resolve) => {
        timer = setInterval(() => session.idleMs > limit && resolve(), CHECK_MS);
      });
      await Promise.race([ended, stalled]);
      clearInterval(timer);
      await session.close();
    });
    await Promise.all(waits);
  }

  async #own(session: Session, { readOnly, signal }: TransactionOptions): Promise<Scope> {
    let hasEnded = () => {};
    this.#open.set(
      session,
      new Promise((resolve) => {
        hasEnded = resolve;
      }),
    );
    const close = async () => {
      await session.close();
      this.#open.delete(session);
      hasEnded();
    };
    try {
      await session.enqueue(() => session.begin(readOnly ? 'read' : 'write', signal));
    } catch (error) {
      await close();
      throw error;
    }
    const scopes = new Scopes(session);
    const commit = () => {
      const fault = scopes.#obstacle();
      return fault ? Promise.reject(fault) : session.commit();
    };
    return { session, scopes, end: (commits) => (commits ? session.enqueue(commit).finally(close) : close()) };
  }

  async #savepoint({ readOnly, signal }: TransactionOptions): Promise<Scope> {
    if (readOnly) throw new SinterError('UNSUPPORTED', 'a transaction inside another cannot be made read-only');
    const [session, name] = [this.#session, `function ${++savepoints}`];
    const scopes = new Scopes(session);
    const control = (action: 'savepoint' | 'release' | 'rollbackTo') =>
      session.control({ kind: 'control', action, name });
    const begin = async () => {
      await control('savepoint');
      this.#inner = scopes;
    };
    const end = (commits: boolean) => async () => {
      const fault = commits ? scopes.#obstacle() : undefined;
      const undoes = !commits || fault !== undefined;
      for (const ended of this.#within()) ended.#hasEnded = true;
      this.#inner = undefined;
      if (undoes) for (const intruder of scopes.#intruders) intruder.#hasLostWrite = true;
      if (undoes) await control('rollbackTo');
      await control('release');
      if (fault) throw fault;
    };
    const passOn = await this.#nested.acquire(signal);
    await session.enqueue(this.watched(begin)).catch((error: unknown) => {
      passOn();
      throw error;
    });
    return { session, scopes, end: (commits) => session.enqueue(this.watched(end(commits))).finally(passOn) };
  }

  /** Those of the open savepoints inside this handle's transaction, from the outermost. */
  #within(): Scopes[] {
    return this.#inner ? [this.#inner, ...this.#inner.#within()] : [];
  }

  /** Why to commit this handle's transaction would keep only a part of some work. */
  #obstacle(): SinterError | undefined {
    const rolledBack = (reason: string) =>
      new SinterError('INVALID_QUERY', `the transaction is rolled back: ${reason}`);
    if (this.#inner) return rolledBack('one inside it is still running; await that');
    if (this.#hasLostWrite)
      return rolledBack('one inside it has failed, and undone a write that was made beside it; await each in turn');
    return undefined;
  }
}
