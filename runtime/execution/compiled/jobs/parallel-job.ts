import { INPUT_BYTES } from '../../../../codegen/abi/run.ts';
import { HEADER } from '../../../../codegen/abi/store-layout.ts';
import { SinterError } from '../../../../ir/errors.ts';
import type { Resumable, Wait } from '../../../../ir/resumable.ts';
import { BULK_OPERATION_NAMES } from '../../threads/bulk-memory.ts';
import type { HostAnswer } from '../../threads/host-calls.ts';
import { MorselQueue, type QueuedMorsel } from '../../threads/morsel-queue.ts';
import type { LocalState } from '../../threads/morsel-task.ts';
import { pageCodecs } from '../../threads/page-reading.ts';
import type { TaskResult } from '../../threads/protocol.ts';
import type { TaskGroup } from '../../threads/task-group.ts';
import type { CompiledFunction, CompiledModule } from '../linking/modules.ts';
import type { QueryState } from '../query-state.ts';
import { rangesOf } from '../stores/phases.ts';
import type { RecordRange } from '../stores/state.ts';
import type { ThreadRun } from '../thread-run.ts';
import { affording, frameFor, type Job, morselsAhead, SLICE_MS } from './job.ts';
import type { Morsel } from './morsels.ts';

/** At least this many morsels are kept ready, so that no worker runs dry while the main thread runs one. */
const SLOTS_PER_THREAD = 4;
/** Memory is tight when less than this share of it is free, and less than these bytes. */
const [TIGHT_SHARE, TIGHT_BYTES] = [2 / 3, 2 ** 29];

/** While workers keep calling the host, the main thread polls this often in its own morsel, to shorten their waits. */
const POLLS_PER_MORSEL = 8;
/** Each poll costs a call of the pipeline, so it stops after this many morsels in which no worker has called. */
const POLLING_MORSELS = 4;
/** The main thread breaks off its work on one call after this long, as other workers may be waiting. */
const ANSWER_MS = 2;
/** The main thread blocks no longer than this, since a cancellation or a task's result needs the event loop. */
const WAIT_MS = 1;
/** Whole blocks of rows are quicker to scan. */
const ALIGNED_ROWS = 512;

/**
 * A job on several threads. The main thread fills the morsel queue and answers the workers' calls of the host, and in
 * between claims morsels like any other.
 */
export class ParallelJob {
  /** What each morsel added to its thread's store, in the order of the morsels. */
  readonly ranges: RecordRange[] = [];
  private readonly query: QueryState;
  private readonly job: Job;
  /** The functions that the workers have been given. */
  private readonly entries: readonly CompiledFunction[];
  /** One for each thread; the main thread is number 0, and worker `i` is number `i + 1`. */
  private readonly runs: readonly ThreadRun[];
  private readonly tasks: TaskGroup<'morsels'>;
  /** How each worker's task has ended, by its thread's number. */
  private readonly results = new Map<number, TaskResult<'morsels'>>();
  private readonly queue: MorselQueue;
  /** Those that hold the job's functions. */
  private readonly modules: readonly CompiledModule[];
  private readonly frameBytes: number;
  /** The address of the frames, of which each slot has one. */
  private readonly frames: number;
  private readonly used: number[];
  /** Queued morsels whose results have not been read, and the number of the first. */
  private readonly inFlight: Morsel[] = [];
  private retired = 0;
  /** What the latest refill was kept waiting for. */
  private wait: Wait | undefined;
  private pollingMorsels = 0;

  constructor(query: QueryState, job: Job, runs: readonly ThreadRun[], tasks: TaskGroup<'morsels'>) {
    this.query = query;
    this.job = job;
    this.entries = [...job.entries];
    this.runs = runs;
    this.tasks = tasks;
    this.modules = [...new Set(job.entries.flatMap(({ module }) => module ?? []))];
    const slots = (SLOTS_PER_THREAD - 1 + morselsAhead(job)) * runs.length;
    this.queue = MorselQueue.create(runs.length, slots, tasks.cancellation);
    this.frameBytes = INPUT_BYTES * Math.max(...job.entries.map(({ inputs }) => inputs.length));
    this.frames = runs[0].workspace.allocate(slots * this.frameBytes);
    this.used = runs.map(({ target }) => target?.get('used') ?? 0);
  }

  /** The job has a function that the workers lack. This run ends with the morsels in flight, and another must follow. */
  get isOutdated(): boolean {
    return this.job.entries.length > this.entries.length;
  }

  /** Yields the rows that have been got through. However it ends, no worker is touching the memory by then. */
  *run(): Resumable {
    const { queue, inFlight } = this;
    const [own, ...others] = this.runs.map((run) => this.localStateOf(run));
    const ownWork = this.ownWork(own);
    const poll = () => {
      this.serveWorkers();
      return ownWork.next().value || queue.resultOf(this.retired) !== undefined;
    };
    try {
      this.submitTasks(others);
      let rows = this.refill();
      while (inFlight.length > 0 || this.runs[0].isGrowing || this.wait) {
        if (this.wait && inFlight.length === 0) yield this.wait;
        else queue.signals.pollOrWait(0, WAIT_MS, poll);
        yield rows + this.retire();
        rows = this.refill();
      }
    } finally {
      yield* this.stopWorkers();
      for (const { group } of inFlight) group?.pins.release();
    }
  }

  /** The main thread's part, in short steps. Each tells whether there was anything to do. */
  private *ownWork({ usedAt }: LocalState): Generator<boolean, never, void> {
    const { queue, job } = this;
    const [run] = this.runs;
    for (let sliceEnd = 0; ; ) {
      if (!job.isUpkeep && run.target?.needsRoom()) for (const _ of run.growAhead()) yield true;
      const morsel = queue.claim();
      if (morsel) {
        for (const args of this.partsOf(morsel)) {
          if (args !== morsel.args) yield true;
          const rest = run.start(this.entries[morsel.entry], morsel.frame, args);
          if (rest) for (const _ of rest) yield true;
        }
        queue.complete(0, morsel, this.query.memory.view.getUint32(usedAt, true));
        if (performance.now() < sliceEnd && queue.isOverHalfFull) continue;
      }
      yield morsel !== undefined;
      sliceEnd = performance.now() + SLICE_MS;
    }
  }

  /** A worker whose store is full stands still until it is answered, so a pipeline's morsel may be run in parts. */
  private partsOf({ args }: QueuedMorsel): (readonly number[])[] {
    if (!this.job.sizer || this.pollingMorsels-- <= 0) return [args];
    const [start, end] = args;
    const rows = ALIGNED_ROWS * Math.ceil((end - start) / POLLS_PER_MORSEL / ALIGNED_ROWS);
    return rangesOf(end - start, rows).map(([first, stop]) => [start + first, start + stop]);
  }

  private localStateOf(run: ThreadRun): LocalState {
    return {
      frames: this.entries.map((entry) => run.threadFrame(entry)),
      usedAt: run.target ? run.target.header + HEADER.used : 0,
    };
  }

  private submitTasks(states: readonly LocalState[]): void {
    const { memory, library } = this.query;
    const modules = this.modules.map(({ id, wasm, sets, stages, host }) => ({
      id,
      wasm,
      sets,
      stages: stages.map(({ name, wasm }) => ({ name, wasm })),
      imports: [...host.keys()],
    }));
    const entries = this.entries.map(({ name, module }) => ({
      name,
      module: module && this.modules.indexOf(module),
    }));
    for (const [at, state] of states.entries()) {
      const thread = at + 1;
      const input = {
        ...state,
        memory: memory.wasm,
        library: library.wasm,
        modules,
        entries,
        queue: this.queue.buffer,
        pageCodecs: this.job.sizer?.isPaged ? pageCodecs() : undefined,
        threads: this.runs.length,
        thread,
      };
      this.tasks.submit(this.tasks.workers[at], input).then((result) => this.results.set(thread, result));
    }
  }

  /** Fills the free slots if the morsels are running out, and returns the rows that zone maps let it skip. */
  private refill(): number {
    const { queue, inFlight } = this;
    this.wait = undefined;
    if (queue.isOverHalfFull) return 0;
    let skipped = 0;
    const canAfford = affording(inFlight, this.query.memory);
    while (!this.isOutdated && inFlight.length < queue.slots && (this.isShortOfMorsels || canAfford())) {
      const { done, value: morsel } = this.job.morsels.next();
      if (morsel instanceof Promise) this.wait = morsel;
      if (done || morsel instanceof Promise) break;
      if (typeof morsel === 'number') {
        skipped += morsel;
        continue;
      }
      // The morsel is listed before it pins anything, so that a failure releases it.
      const slot = (this.retired + inFlight.push(morsel) - 1) % queue.slots;
      const frame = this.runs[0].write(this.frames + slot * this.frameBytes, frameFor(morsel, this.runs[0]));
      this.publishSize();
      queue.push({ entry: this.entries.indexOf(morsel.entry), frame, args: morsel.args }, morsel.leads);
    }
    queue.publish();
    return skipped;
  }

  /** Morsels from a file hold their pages, so fewer are kept ready once the memory runs out. */
  private get isShortOfMorsels(): boolean {
    const { inFlight, runs, query, job } = this;
    const isTight =
      job.sizer?.isPaged && query.memory.availableBytes < Math.min(TIGHT_BYTES, TIGHT_SHARE * query.memory.limit);
    return inFlight.length < (isTight ? 1 : SLOTS_PER_THREAD) * runs.length || inFlight.at(-1)?.leads === true;
  }

  /** Answers the workers' calls. A morsel cannot be run again, as it has changed its store, so losing one is an error. */
  private serveWorkers(): void {
    for (let thread = 1; thread < this.runs.length; thread++) {
      const result = this.results.get(thread);
      if (result?.status === 'failed' || (result?.status === 'lost' && this.queue.isBusy(thread))) {
        const reason = result.status === 'failed' ? result.reason : 'it ended';
        throw new SinterError('INTERNAL', `a worker thread failed while it ran the query: ${reason}`);
      }
      this.queue.hostCalls[thread].answer((hostFunction, argument) => {
        const answer = this.answer(this.runs[thread], hostFunction, argument);
        this.publishSize();
        this.pollingMorsels = POLLING_MORSELS;
        return answer;
      });
    }
  }

  /** A worker does the bulk operations of its own store's growth, and repeats its call until that is over. */
  private answer(run: ThreadRun, hostFunction: number, argument: number): HostAnswer {
    if (!run.isGrowing) this.modules.flatMap(({ host }) => [...host.values()])[hostFunction](run, argument);
    const deadline = performance.now() + ANSWER_MS;
    do {
      const call = run.nextOfGrowth();
      if (!call) return 'done';
      const operation = BULK_OPERATION_NAMES.find((name) => name === call.entry.name);
      if (operation) return { operation, args: call.args };
      run.call(call);
    } while (performance.now() < deadline);
    return 'again';
  }

  private publishSize(): void {
    this.queue.memoryBytes = this.query.memory.bytes.length;
  }

  /** Reads the results of the morsels that are complete, in order, and returns their rows. */
  private retire(): number {
    let rows = 0;
    while (this.inFlight.length > 0) {
      const result = this.queue.resultOf(this.retired);
      if (!result) break;
      const [morsel] = this.inFlight.splice(0, 1);
      const { thread, used, milliseconds } = result;
      const share = this.runs[thread].target;
      if (share && used > this.used[thread])
        this.ranges.push({ share, start: this.used[thread], end: used, group: morsel.group?.index });
      this.used[thread] = used;
      morsel.group?.pins.release();
      this.job.sizer?.took(morsel.rows, milliseconds);
      rows += morsel.rows;
      this.retired++;
    }
    return rows;
  }

  /** Cancels the workers' tasks, and waits for the morsels that they are still running. */
  private *stopWorkers(): Resumable {
    const { queue } = this;
    this.tasks.cancellation.request();
    queue.signals.wakeWorkers();
    const postponed: unknown[] = [];
    for (let thread = 1; thread < this.runs.length; thread++) {
      while (queue.isBusy(thread) && !this.results.has(thread)) {
        queue.signals.pollOrWait(0, WAIT_MS, () => {
          queue.hostCalls[thread].refuse();
          return !queue.isBusy(thread);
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
