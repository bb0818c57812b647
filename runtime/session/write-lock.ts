import { SinterError } from '../../ir/errors.ts';
import { cancelled, throwIfCancelled } from '../concurrency/cancellation.ts';

/** A transaction whose function has made the waiting call, and then none for this long, is taken to await that call. */
const OWN_WAIT_MS = 1000;

const CHECK_MS = 100;

export interface LockHolder {
  /** For how long it has had no call to run. */
  readonly idleMs: number;
}

/** How long one caller is ready to wait. */
export interface Patience {
  readonly signal: AbortSignal | undefined;
  /** It gives up once the holder has been idle for this long; never if 0. */
  readonly idleMs: number;
  /** The holders from whose functions it was called. */
  readonly within: readonly object[];
}

/**
 * Gives writers their turns in the order of their arrival. A holder that is at work will let go some time, so it is
 * waited for. One that is idle depends on the program, which may itself be awaiting the waiter: that wait is bounded.
 */
export class WriteLock {
  holder: LockHolder | undefined;
  /** What passes the lock to each waiter. */
  readonly #waiting = new Set<() => void>();

  /** Takes a place in the queue at once, and gives the function that lets go. */
  async acquire(holder: LockHolder, patience: Patience): Promise<() => void> {
    throwIfCancelled(patience.signal);
    if (this.holder) await this.#wait(holder, patience);
    else this.holder = holder;
    return () => {
      const [next] = this.#waiting;
      this.holder = undefined;
      next?.();
    };
  }

  #wait(holder: LockHolder, patience: Patience): Promise<void> {
    const { signal } = patience;
    const start = performance.now();
    return new Promise((resolve, reject) => {
      const leave = (error?: SinterError) => {
        this.#waiting.delete(take);
        clearInterval(timer);
        signal?.removeEventListener('abort', abort);
        if (error) reject(error);
      };
      const take = () => {
        leave();
        this.holder = holder;
        resolve();
      };
      const abort = () => signal && leave(cancelled(signal));
      const timer = setInterval(() => {
        const fault = this.holder && endlessWait(this.holder, patience, performance.now() - start);
        if (fault) leave(new SinterError('LOCKED', fault));
      }, CHECK_MS);
      signal?.addEventListener('abort', abort);
      this.#waiting.add(take);
    });
  }
}

/** Why a wait is taken to be endless, if it is. */
function endlessWait(holder: LockHolder, { idleMs, within }: Patience, waitedMs: number): string | undefined {
  const stalledMs = Math.min(holder.idleMs, waitedMs);
  if (within.includes(holder) && stalledMs >= OWN_WAIT_MS)
    return "this write waits for the very transaction whose function made it, so neither could end; make it through that function's argument";
  if (idleMs > 0 && stalledMs >= idleMs)
    return `this write waits for a transaction that has been idle for ${idleMs} ms, and may be waiting for it in turn; end that one, make the write through it, or raise lock_timeout`;
  return undefined;
}
