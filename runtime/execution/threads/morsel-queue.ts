import type { Cancellation } from './cancellation.ts';
import { HostCallChannel } from './host-calls.ts';
import { LINE_WORDS, Signals } from './signals.ts';

/** One call of a generated function, for whichever thread comes free. */
export interface QueuedMorsel {
  /** The function's index in the job. */
  readonly entry: number;
  /** The address of the morsel's frame. */
  readonly frame: number;
  readonly args: readonly number[];
}

/** A morsel that a thread has taken, with its place in the queue and the time at which it did. */
export interface ClaimedMorsel extends QueuedMorsel {
  readonly slot: number;
  readonly start: number;
}

/** Who ran a morsel, and how it went. */
export interface MorselResult {
  readonly thread: number;
  /** The bytes of records in that thread's store afterwards. */
  readonly used: number;
  readonly milliseconds: number;
}

/** No generated function takes more, besides its frames. */
const MAX_ARGS = 7;

// Offsets in words: of the queue's own fields, within a thread's line, and within a slot.
const [PUSHED, CLAIMED, MEMORY_KIB, SIGNALS] = [0, 1, 2, 3];
const [BUSY, HOST_CALL] = [0, 1];
const [ENTRY, FRAME, RUNNER, USED, MICROSECONDS, LEADS, ARGS] = [0, 1, 2, 3, 4, 5, 6];

/**
 * What the threads of one job share: a lock-free ring of morsels, which the main thread pushes in order and any thread
 * claims. It is no part of the database's memory, so a worker that arrives after the job has ended does no harm.
 * Each box is a cache line:
 *
 *     │ counters, signals │ thread 0 │ thread 1: busy, host call │ … │ slot 0: morsel, result │ slot 1 │ … │
 */
export class MorselQueue {
  readonly slots: number;
  readonly signals: Signals;
  /** One for each thread. The main thread is number 0, and does not use its own. */
  readonly hostCalls: readonly HostCallChannel[];
  private readonly words: Int32Array;
  private readonly firstSlot: number;
  /** The morsels that this thread has written, and the number of one that it has claimed along with its latest. */
  private written = 0;
  private follower: number | undefined;

  constructor(
    threads: number,
    readonly buffer: SharedArrayBuffer,
    private readonly cancellation: Cancellation,
  ) {
    this.words = new Int32Array(buffer);
    this.firstSlot = lineOf(threads);
    this.slots = (this.words.length - this.firstSlot) / LINE_WORDS;
    this.signals = new Signals(this.words.subarray(SIGNALS, LINE_WORDS));
    this.hostCalls = Array.from(
      { length: threads },
      (_, thread) =>
        new HostCallChannel(this.words.subarray(lineOf(thread) + HOST_CALL, lineOf(thread + 1)), this.signals),
    );
  }

  static create(threads: number, slots: number, cancellation: Cancellation): MorselQueue {
    return new MorselQueue(threads, new SharedArrayBuffer(4 * (lineOf(threads) + slots * LINE_WORDS)), cancellation);
  }

  /**
   * The caller must have read the result of the slot's last morsel. One that `leads` is claimed together with the next,
   * and so stays hidden until that comes, or until `publish`.
   */
  push({ entry, frame, args }: QueuedMorsel, leads = false): void {
    const slot = this.slotOf(this.written++);
    this.words[slot + LEADS] = Number(leads);
    this.words[slot + ENTRY] = entry;
    this.words[slot + FRAME] = frame;
    this.words[slot + RUNNER] = 0;
    for (let at = 0; at < args.length; at++) this.words[slot + ARGS + at] = args[at];
    if (!leads) this.publish();
  }

  publish(): void {
    if (Atomics.exchange(this.words, PUSHED, this.written) === this.written) return;
    this.signals.wakeWorkers();
  }

  /** More than half of the slots hold morsels that nobody has taken yet. */
  get isOverHalfFull(): boolean {
    return this.words[PUSHED] - Atomics.load(this.words, CLAIMED) > this.slots / 2;
  }

  /** Takes the next morsel, if there is one and the job is not cancelled. */
  claim(): ClaimedMorsel | undefined {
    const { words } = this;
    const number = this.claimNumber();
    if (number === undefined) return undefined;
    const slot = this.slotOf(number);
    const args: number[] = [];
    for (let at = 0; at < MAX_ARGS; at++) args.push(words[slot + ARGS + at]);
    return { entry: words[slot + ENTRY], frame: words[slot + FRAME], args, slot, start: performance.now() };
  }

  private claimNumber(): number | undefined {
    const { words, follower } = this;
    this.follower = undefined;
    while (!this.cancellation.isRequested) {
      if (follower !== undefined) return follower;
      const number = Atomics.load(words, CLAIMED);
      const waiting = Atomics.load(words, PUSHED) - number;
      if (waiting === 0) break;
      const count = Math.min(waiting, 1 + words[this.slotOf(number) + LEADS]);
      if (Atomics.compareExchange(words, CLAIMED, number, number + count) !== number) continue;
      if (count > 1) this.follower = number + 1;
      return number;
    }
    return undefined;
  }

  complete(thread: number, { slot, start }: ClaimedMorsel, used: number): void {
    this.words[slot + USED] = used;
    this.words[slot + MICROSECONDS] = 1000 * (performance.now() - start);
    Atomics.store(this.words, slot + RUNNER, thread + 1);
  }

  /** The result of the morsel with this number, once it is complete. */
  resultOf(number: number): MorselResult | undefined {
    const slot = this.slotOf(number);
    const thread = Atomics.load(this.words, slot + RUNNER) - 1;
    if (thread < 0) return undefined;
    return { thread, used: this.words[slot + USED] >>> 0, milliseconds: this.words[slot + MICROSECONDS] / 1000 };
  }

  /**
   * Has a worker run the next morsel, and returns false if there is none. The worker is marked busy before it claims,
   * so one that is seen idle after the cancellation will not touch the memory again. One that dies stays marked,
   * which tells the main thread that a morsel is lost.
   */
  runNext(thread: number, run: (morsel: QueuedMorsel) => number): boolean {
    const busy = lineOf(thread) + BUSY;
    Atomics.store(this.words, busy, 1);
    try {
      do {
        const morsel = this.claim();
        if (!morsel) return false;
        this.complete(thread, morsel, run(morsel));
      } while (this.follower !== undefined);
      return true;
    } finally {
      Atomics.store(this.words, busy, 0);
      this.signals.wakeMain();
    }
  }

  isBusy(thread: number): boolean {
    return Atomics.load(this.words, lineOf(thread) + BUSY) === 1;
  }

  /** The size of the memory, as the main thread last saw it. In bytes, it would not fit a word. */
  get memoryBytes(): number {
    return 1024 * Atomics.load(this.words, MEMORY_KIB);
  }

  set memoryBytes(bytes: number) {
    Atomics.store(this.words, MEMORY_KIB, bytes / 1024);
  }

  private slotOf(number: number): number {
    return this.firstSlot + (number % this.slots) * LINE_WORDS;
  }
}

const lineOf = (thread: number): number => (1 + thread) * LINE_WORDS;
