import { BULK_OPERATION_NAMES, type BulkOperation } from './bulk-memory.ts';
import { changesSoon, type Signals } from './signals.ts';

/** What becomes of a call. Unless it is done, the worker makes it again, after any operation that it is given. */
export type HostAnswer = 'done' | 'again' | { readonly operation: BulkOperation; readonly args: readonly number[] };

// Offsets in words.
const [STATE, ARGS] = [0, 1];

// While a call waits, the state is its function's number plus one. The answer replaces that, and bulk operations are
// counted down from the last of these.
const [DONE, REFUSED, AGAIN, FIRST_OPERATION] = [0, -1, -2, -3];

/** The shared words through which one worker has the main thread call a host function, and blocks until it has. */
export class HostCallChannel {
  constructor(
    private readonly words: Int32Array,
    private readonly signals: Signals,
  ) {}

  /** The worker's side. A call is refused only when its job is ending. */
  call(hostFunction: number, argument: number): HostAnswer | 'refused' {
    const { words } = this;
    const waiting = hostFunction + 1;
    words[ARGS] = argument;
    Atomics.store(words, STATE, waiting);
    this.signals.wakeMain();
    while (!changesSoon(words, STATE, waiting)) Atomics.wait(words, STATE, waiting);
    const state = Atomics.load(words, STATE);
    if (state === REFUSED) return 'refused';
    if (state > FIRST_OPERATION) return state === DONE ? 'done' : 'again';
    return { operation: BULK_OPERATION_NAMES[FIRST_OPERATION - state], args: [...words.subarray(ARGS)] };
  }

  /** Answers the call that waits, if one does. If `handle` throws, the call goes on waiting. */
  answer(handle: (hostFunction: number, argument: number) => HostAnswer): void {
    const state = Atomics.load(this.words, STATE);
    if (state <= 0) return;
    const answer = handle(state - 1, this.words[ARGS]);
    if (typeof answer === 'object') {
      this.words.set(answer.args, ARGS);
      this.release(FIRST_OPERATION - BULK_OPERATION_NAMES.indexOf(answer.operation));
    } else this.release(answer === 'done' ? DONE : AGAIN);
  }

  /** Refuses the call that waits, if one does. */
  refuse(): void {
    if (Atomics.load(this.words, STATE) > 0) this.release(REFUSED);
  }

  private release(state: number): void {
    Atomics.store(this.words, STATE, state);
    Atomics.notify(this.words, STATE);
  }
}
