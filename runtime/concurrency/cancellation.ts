import { SinterError } from '../../ir/errors.ts';

/** The error for a call whose signal was aborted. */
export const cancelled = ({ reason }: AbortSignal): SinterError =>
  new SinterError('CANCELLED', 'the statement was cancelled', { cause: reason });

export function throwIfCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw cancelled(signal);
}

/** Waits for work that goes on whether or not anyone waits, and gives up as soon as the signal is aborted. */
export function unlessCancelled<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const leave = () => reject(cancelled(signal));
    if (signal.aborted) leave();
    signal.addEventListener('abort', leave);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', leave));
  });
}
