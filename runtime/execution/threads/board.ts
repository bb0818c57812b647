import { CHORE_NAMES, type ChoreName } from './chores.ts';

/** One call of a generated function, for whichever thread comes free. */
export interface Task {
  /** The function's index in the job. */
  readonly entry: number;
  /** The address of the morsel's frame. */
  readonly frame: number;
  readonly args: readonly number[];
}

/** A task that a thread has taken, with its place on the board and the time at which it did. */
export interface ClaimedTask extends Task {
  readonly slot: number;
  readonly start: number;
}

/** Who ran a task, and how it went. */
export interface Receipt {
  readonly thread: number;
  /** The bytes of records in that thread's store afterwards. */
  readonly used: number;
  readonly milliseconds: number;
}

/** What becomes of a worker's request. Unless it is done, the worker makes it again, after any chore that it is given. */
export type Answer = 'done' | 'again' | { readonly chore: ChoreName; readonly args: readonly number[] };

const MAX_ARGS = 7;

// Offsets in words: of the board's own fields, within a thread's fields, and within the slot of a task.
const [POSTED, CLAIMED, CLOSED, TO_WORKERS, TO_MAIN, PAGES, SLEEPERS, BOARD_WORDS] = [0, 1, 2, 3, 4, 5, 6, 16];
const [BUSY, FAILED, REQUEST, ARGUMENTS, THREAD_WORDS] = [0, 1, 2, 3, 16];
const [ENTRY, FRAME, RUNNER, USED, MICROSECONDS, ARGS, SLOT_WORDS] = [0, 1, 2, 3, 4, 5, 16];

// A request is a positive number, and these replace it. Chores are counted down from the last.
const [DONE, REFUSED, AGAIN, FIRST_CHORE] = [0, -1, -2, -3];

/** Waking a thread takes about as long as a morsel, so a thread looks this many times before it sleeps. */
const SPINS = 20_000;

/**
 * What the threads of one job share: a ring of tasks, and for each worker a slot through which it asks the main
 * thread for what only that can do. The main thread posts tasks in order, and any thread claims the next. The board
 * is no part of the database's memory, so that a worker which arrives after the job has ended finds it closed.
 */
export class Board {
  readonly buffer: SharedArrayBuffer;
  readonly slots: number;
  private readonly words: Int32Array;
  private readonly firstSlot: number;

  constructor(threads: number, buffer: SharedArrayBuffer) {
    this.buffer = buffer;
    this.words = new Int32Array(buffer);
    this.firstSlot = BOARD_WORDS + threads * THREAD_WORDS;
    this.slots = (this.words.length - this.firstSlot) / SLOT_WORDS;
  }

  static create(threads: number, slots: number): Board {
    return new Board(threads, new SharedArrayBuffer(4 * (BOARD_WORDS + threads * THREAD_WORDS + slots * SLOT_WORDS)));
  }

  post({ entry, frame, args }: Task): void {
    const slot = this.slotOf(this.words[POSTED]);
    this.words[slot + ENTRY] = entry;
    this.words[slot + FRAME] = frame;
    this.words[slot + RUNNER] = 0;
    for (let at = 0; at < args.length; at++) this.words[slot + ARGS + at] = args[at];
    Atomics.add(this.words, POSTED, 1);
    this.signal(TO_WORKERS);
  }

  /** More than half of the slots hold tasks that nobody has taken yet. */
  get isWellStocked(): boolean {
    return this.words[POSTED] - Atomics.load(this.words, CLAIMED) > this.slots / 2;
  }

  /** Takes the next task, if there is one. */
  claim(): ClaimedTask | undefined {
    const { words } = this;
    for (;;) {
      const number = Atomics.load(words, CLAIMED);
      if (this.isClosed || number === Atomics.load(words, POSTED)) return undefined;
      if (Atomics.compareExchange(words, CLAIMED, number, number + 1) !== number) continue;
      const slot = this.slotOf(number);
      const args = this.argumentsAt(slot + ARGS);
      return { entry: words[slot + ENTRY], frame: words[slot + FRAME], args, slot, start: performance.now() };
    }
  }

  /** Leaves the receipt for a task. */
  sign(thread: number, { slot, start }: ClaimedTask, used: number): void {
    this.words[slot + USED] = used;
    this.words[slot + MICROSECONDS] = 1000 * (performance.now() - start);
    Atomics.store(this.words, slot + RUNNER, thread + 1);
  }

  /** Has a worker run the next task, where the main thread can see how it fares. Returns false if there is none. */
  work(thread: number, run: (task: Task) => number): boolean {
    const { words } = this;
    Atomics.store(words, this.fieldOf(thread, BUSY), 1);
    try {
      const task = this.claim();
      if (task) this.sign(thread, task, run(task));
      return task !== undefined;
    } catch (error) {
      Atomics.store(words, this.fieldOf(thread, FAILED), 1);
      throw error;
    } finally {
      Atomics.store(words, this.fieldOf(thread, BUSY), 0);
      this.signal(TO_MAIN);
    }
  }

  receipt(number: number): Receipt | undefined {
    const slot = this.slotOf(number);
    const thread = Atomics.load(this.words, slot + RUNNER) - 1;
    if (thread < 0) return undefined;
    return { thread, used: this.words[slot + USED] >>> 0, milliseconds: this.words[slot + MICROSECONDS] / 1000 };
  }

  /** No task is claimed after this. */
  close(): void {
    Atomics.store(this.words, CLOSED, 1);
    this.signal(TO_WORKERS);
  }

  get isClosed(): boolean {
    return Atomics.load(this.words, CLOSED) === 1;
  }

  isBusy(thread: number): boolean {
    return Atomics.load(this.words, this.fieldOf(thread, BUSY)) === 1;
  }

  hasFailed(thread: number): boolean {
    return Atomics.load(this.words, this.fieldOf(thread, FAILED)) === 1;
  }

  /** The size of the memory, as the main thread last saw it. */
  get pages(): number {
    return Atomics.load(this.words, PAGES);
  }

  set pages(pages: number) {
    Atomics.store(this.words, PAGES, pages);
  }

  /** Has the main thread call an imported function. There is no answer if the job has been given up. */
  ask(thread: number, hostFunction: number, argument: number): Answer | undefined {
    const { words } = this;
    const [request, args] = [this.fieldOf(thread, REQUEST), this.fieldOf(thread, ARGUMENTS)];
    words[args] = argument;
    Atomics.store(words, request, hostFunction + 1);
    this.signal(TO_MAIN);
    while (Atomics.load(words, request) > 0) this.sleep(request, hostFunction + 1, Infinity);
    const outcome = Atomics.load(words, request);
    if (outcome === REFUSED) return undefined;
    if (outcome > FIRST_CHORE) return outcome === DONE ? 'done' : 'again';
    return { chore: CHORE_NAMES[FIRST_CHORE - outcome], args: this.argumentsAt(args) };
  }

  /** Answers a worker's request, if it has one. Without `call`, or if that throws, the request is refused. */
  answer(thread: number, call?: (hostFunction: number, argument: number) => Answer): void {
    const { words } = this;
    const [request, args] = [this.fieldOf(thread, REQUEST), this.fieldOf(thread, ARGUMENTS)];
    const hostFunction = Atomics.load(words, request) - 1;
    if (hostFunction < 0) return;
    let outcome = REFUSED;
    try {
      const answer = call?.(hostFunction, words[args]);
      if (typeof answer === 'object') {
        words.set(answer.args, args);
        outcome = FIRST_CHORE - CHORE_NAMES.indexOf(answer.chore);
      } else if (answer) outcome = answer === 'done' ? DONE : AGAIN;
    } finally {
      Atomics.store(words, request, outcome);
      Atomics.notify(words, request);
    }
  }

  /** Looks for something to do, and if there is nothing, waits until there may be. */
  lookOrWait(thread: number, milliseconds: number, look: () => boolean): void {
    const signal = thread === 0 ? TO_MAIN : TO_WORKERS;
    const seen = Atomics.load(this.words, signal);
    if (!look()) this.sleep(signal, seen, milliseconds);
  }

  private sleep(word: number, seen: number, milliseconds: number): void {
    for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(this.words, word) !== seen) return;
    Atomics.add(this.words, SLEEPERS, 1);
    Atomics.wait(this.words, word, seen, milliseconds);
    Atomics.sub(this.words, SLEEPERS, 1);
  }

  private signal(word: number): void {
    Atomics.add(this.words, word, 1);
    if (Atomics.load(this.words, SLEEPERS) > 0) Atomics.notify(this.words, word);
  }

  private argumentsAt(first: number): number[] {
    const args: number[] = [];
    for (let at = 0; at < MAX_ARGS; at++) args.push(this.words[first + at]);
    return args;
  }

  private fieldOf(thread: number, field: number): number {
    return BOARD_WORDS + thread * THREAD_WORDS + field;
  }

  private slotOf(number: number): number {
    return this.firstSlot + (number % this.slots) * SLOT_WORDS;
  }
}
