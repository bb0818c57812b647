import { SinterError } from '../../ir/errors.ts';
import { JobQueue } from '../concurrency/job-queue.ts';
import type { TransactionOptions } from '../options.ts';
import { Session } from './session.ts';

/** A transaction that lasts as long as a function runs. */
export interface Scope {
  /** The session that the function's calls go to. */
  readonly session: Session;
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

  constructor(session: Session) {
    this.#session = session;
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
    return { session, end: (commits) => (commits ? session.enqueue(() => session.commit()).finally(close) : close()) };
  }

  async #savepoint({ readOnly, signal }: TransactionOptions): Promise<Scope> {
    if (readOnly) throw new SinterError('UNSUPPORTED', 'a transaction inside another cannot be made read-only');
    const [session, name] = [this.#session, `function ${++savepoints}`];
    const control = (...actions: readonly ('savepoint' | 'release' | 'rollbackTo')[]) =>
      session.enqueue(async () => {
        for (const action of actions) await session.control({ kind: 'control', action, name });
      });
    const passOn = await this.#nested.acquire(signal);
    await control('savepoint').catch((error: unknown) => {
      passOn();
      throw error;
    });
    return {
      session,
      end: (commits) => (commits ? control('release') : control('rollbackTo', 'release')).finally(passOn),
    };
  }
}
