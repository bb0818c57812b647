import { BUSY, DONE, FAILED, FAULT_NAMES, PageFault, PENDING } from './records.ts';

/** No page takes this long, so the thread that began it must have died. */
const PATIENCE_MS = 60_000;

/**
 * Does the work on a record, unless some thread has. One that finds another at it waits. A fault stays in the record's
 * state, so that all who need the record meet the same one.
 */
export function once(states: Int32Array, record: number, work: () => void): void {
  const at = record / 4;
  if (Atomics.compareExchange(states, at, PENDING, BUSY) === PENDING) {
    let outcome = FAILED + FAULT_NAMES.indexOf('abandoned');
    try {
      work();
      outcome = DONE;
    } catch (error) {
      if (error instanceof PageFault) outcome = FAILED + FAULT_NAMES.indexOf(error.fault);
      throw error;
    } finally {
      Atomics.store(states, at, outcome);
      Atomics.notify(states, at);
    }
    return;
  }
  if (Atomics.load(states, at) === BUSY) Atomics.wait(states, at, BUSY, PATIENCE_MS);
  const state = Atomics.load(states, at);
  if (state !== DONE) throw new PageFault(state === BUSY ? 'abandoned' : FAULT_NAMES[state - FAILED]);
}
