import { INPUT_BYTES } from '../../../codegen/abi/run.ts';
import { HEADER } from '../../../codegen/abi/store-layout.ts';
import { SinterError } from '../../../ir/errors.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import { PAGE_BYTES } from '../../../storage/memory/memory.ts';
import type { WorkerHandle } from '../../platform/threads.ts';
import { type Answer, Board, type Task } from '../threads/board.ts';
import { CHORE_NAMES } from '../threads/chores.ts';
import type { Invitation, Seat } from '../threads/worker.ts';
import { affording, frameFor, type Job, morselsAhead, SLICE_MS } from './job.ts';
import type { CompiledModule } from './modules.ts';
import type { Morsel } from './morsels.ts';
import type { QueryState } from './query-state.ts';
import { rangesOf } from './stores/phases.ts';
import type { Piece } from './stores/state.ts';
import type { ThreadRun } from './thread-run.ts';

/** At least this many morsels are kept ready, so that no worker runs dry while the main thread runs one. */
const SLOTS_PER_THREAD = 4;

/** While workers keep asking for room, the main thread looks up from its own morsel this often. */
const LOOKS_PER_MORSEL = 8;
/** It stops doing so after this many morsels without a request. */
const WATCHFUL_MORSELS = 4;
/** The main thread turns to other things after working this long on one request. */
const ANSWER_MS = 2;
/** Whole blocks of rows are quicker to scan. */
const ALIGNED_ROWS = 512;

/**
 * A job on several threads. The main thread posts morsels and answers the workers' calls, and in between takes
 * morsels like any other. It never waits for a worker to arrive, so one that is starting or busy only fails to help.
 */
export class ParallelJob {
  /** What each morsel added to its thread's store, in the order of the morsels. */
  readonly pieces: Piece[] = [];
  private readonly query: QueryState;
  private readonly job: Job;
  /** One for each thread; the main thread is number 0, and worker `i` is number `i + 1`. */
  private readonly runs: readonly ThreadRun[];
  private readonly workers: readonly WorkerHandle[];
  private readonly board: Board;
  /** Those that hold the job's functions. */
  private readonly modules: readonly CompiledModule[];
  private readonly frameBytes: number;
  /** The address of the frames, of which each slot has one. */
  private readonly frames: number;
  private readonly used: number[];
  /** Posted morsels whose receipts have not been read, and the number of the first. */
  private readonly open: Morsel[] = [];
  private retired = 0;
  private watchfulMorsels = 0;

  constructor(query: QueryState, job: Job, runs: readonly ThreadRun[], workers: readonly WorkerHandle[]) {
    this.query = query;
    this.job = job;
    this.runs = runs;
    this.workers = workers;
    this.modules = [...new Set(job.entries.flatMap(({ module }) => module ?? []))];
    this.board = Board.create(runs.length, (SLOTS_PER_THREAD - 1 + morselsAhead(job)) * runs.length);
    this.frameBytes = INPUT_BYTES * Math.max(...job.entries.map(({ inputs }) => inputs.length));
    this.frames = runs[0].workspace.allocate(this.board.slots * this.frameBytes);
    this.used = runs.map(({ target }) => target?.get('used') ?? 0);
  }

  /** Yields the rows that have been got through. However it ends, no worker is touching the memory by then. */
  *run(): Resumable {
    const { board, open } = this;
    const morsels = this.job.morsels[Symbol.iterator]();
    const [seat, ...seats] = this.runs.map((run) => this.seatOf(run));
    const ownWork = this.ownWork(seat);
    try {
      this.invite(seats);
      let rows = this.post(morsels);
      while (open.length > 0 || this.runs[0].isGrowing) {
        board.lookOrWait(0, 1, () => {
          this.serve();
          return ownWork.next().value || board.receipt(this.retired) !== undefined;
        });
        yield rows + this.retire();
        rows = this.post(morsels);
      }
    } finally {
      board.close();
      yield* this.dismiss();
      for (const { group } of open) group?.pins.release();
    }
  }

  /** The main thread's part, in short steps. Each tells whether there was anything to do. */
  private *ownWork({ usedAt }: Seat): Generator<boolean, never, void> {
    const { board, job } = this;
    const [run] = this.runs;
    for (let sliceEnd = 0; ; ) {
      if (!job.isUpkeep && run.target?.needsRoom()) for (const _ of run.growAhead()) yield true;
      const task = board.claim();
      if (task) {
        for (const args of this.partsOf(task)) {
          if (args !== task.args) yield true;
          const rest = run.start(job.entries[task.entry], task.frame, args);
          if (rest) for (const _ of rest) yield true;
        }
        board.sign(0, task, this.query.memory.view.getUint32(usedAt, true));
        if (performance.now() < sliceEnd && board.isWellStocked) continue;
      }
      yield task !== undefined;
      sliceEnd = performance.now() + SLICE_MS;
    }
  }

  /** A worker whose store is full stands still until it is answered, so a pipeline's morsel may be run in parts. */
  private partsOf({ args }: Task): (readonly number[])[] {
    if (!this.job.sizer || this.watchfulMorsels-- <= 0) return [args];
    const [start, end] = args;
    const rows = ALIGNED_ROWS * Math.ceil((end - start) / LOOKS_PER_MORSEL / ALIGNED_ROWS);
    return rangesOf(end - start, rows).map(([first, stop]) => [start + first, start + stop]);
  }

  private seatOf(run: ThreadRun): Seat {
    return {
      frames: this.job.entries.map((entry) => run.threadFrame(entry)),
      usedAt: run.target ? run.target.header + HEADER.used : 0,
    };
  }

  private invite(seats: readonly Seat[]): void {
    const { memory, library } = this.query;
    const modules = this.modules.map(({ id, wasm, host }) => ({ id, wasm, imports: [...host.keys()] }));
    const entries = this.job.entries.map(({ name, module }) => ({
      name,
      module: module && this.modules.indexOf(module),
    }));
    for (const [at, seat] of seats.entries()) {
      this.workers[at].send({
        ...seat,
        memory: memory.wasm,
        library: library.wasm,
        modules,
        entries,
        board: this.board.buffer,
        threads: this.runs.length,
        thread: at + 1,
      } satisfies Invitation);
    }
  }

  /** Fills the free slots if the morsels are running out, and returns the rows that statistics let it skip. */
  private post(morsels: Iterator<Morsel>): number {
    const { board, open } = this;
    if (board.isWellStocked) return 0;
    let skipped = 0;
    const [fewest, canAfford] = [SLOTS_PER_THREAD * this.runs.length, affording(open, this.query.memory)];
    while (open.length < fewest || (open.length < board.slots && canAfford())) {
      const { done, value: morsel } = morsels.next();
      if (done) break;
      // The morsel is open before it pins anything, so that a failure releases it.
      const slot = (this.retired + open.push(morsel) - 1) % board.slots;
      const words = frameFor(morsel, this.runs[0]);
      if (words) {
        const frame = this.runs[0].write(this.frames + slot * this.frameBytes, words);
        this.publishSize();
        board.post({ entry: this.job.entries.indexOf(morsel.entry), frame, args: morsel.args });
      } else {
        open.pop()?.group?.pins.release();
        skipped += morsel.rows;
      }
    }
    return skipped;
  }

  private serve(): void {
    for (const [at, worker] of this.workers.entries()) {
      const thread = at + 1;
      if (this.board.hasFailed(thread) || (worker.hasEnded && this.board.isBusy(thread))) {
        throw new SinterError('INTERNAL', 'a worker thread failed while it ran the query');
      }
      this.board.answer(thread, (hostFunction, argument) => {
        const answer = this.answer(this.runs[thread], hostFunction, argument);
        this.publishSize();
        this.watchfulMorsels = WATCHFUL_MORSELS;
        return answer;
      });
    }
  }

  /** A worker does the chores of its own store's growth, and repeats its request until that is over. */
  private answer(run: ThreadRun, hostFunction: number, argument: number): Answer {
    if (!run.isGrowing) this.modules.flatMap(({ host }) => [...host.values()])[hostFunction](run, argument);
    const deadline = performance.now() + ANSWER_MS;
    do {
      const call = run.nextOfGrowth();
      if (!call) return 'done';
      const chore = CHORE_NAMES.find((name) => name === call.entry.name);
      if (chore) return { chore, args: call.args };
      run.call(call);
    } while (performance.now() < deadline);
    return 'again';
  }

  private publishSize(): void {
    this.board.pages = this.query.memory.bytes.length / PAGE_BYTES;
  }

  /** Reads the receipts that have come in, in order, and returns their rows. */
  private retire(): number {
    let rows = 0;
    while (this.open.length > 0) {
      const receipt = this.board.receipt(this.retired);
      if (!receipt) break;
      const [morsel] = this.open.splice(0, 1);
      const { thread, used, milliseconds } = receipt;
      const share = this.runs[thread].target;
      if (share && used > this.used[thread]) this.pieces.push({ share, start: this.used[thread], end: used });
      this.used[thread] = used;
      morsel.group?.pins.release();
      this.job.sizer?.took(morsel.rows, milliseconds);
      rows += morsel.rows;
      this.retired++;
    }
    return rows;
  }

  /** Waits for the morsels that workers are still running, and refuses whatever they ask. */
  private *dismiss(): Resumable {
    const { board } = this;
    const postponed: unknown[] = [];
    for (const [at, worker] of this.workers.entries()) {
      while (board.isBusy(at + 1) && !worker.hasEnded) {
        board.lookOrWait(0, 1, () => {
          board.answer(at + 1);
          return !board.isBusy(at + 1);
        });
        try {
          yield 0;
        } catch (error) {
          postponed.push(error);
        }
      }
    }
    if (postponed.length > 0) throw postponed[0];
  }
}
