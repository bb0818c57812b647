import { isChained } from '../../../codegen/abi/store-layout.ts';
import { expected } from '../../../ir/errors.ts';
import { columnDomain } from '../../../ir/expressions/domain.ts';
import {
  type Pipeline,
  type PipelineSource,
  type Program,
  type ProgramStep,
  pipelinesOf,
  type RepeatStep,
  storesDoneWith,
} from '../../../ir/pipelines/program.ts';
import type { Store } from '../../../ir/pipelines/stores.ts';
import type { Resumable, Wait } from '../../../ir/resumable.ts';
import type { Rows } from '../../../storage/vectors/vector.ts';
import type { Handover } from '../handover.ts';
import { canStream, MorselSizer } from '../morsels.ts';
import type { PipelineProfile, RunningOptions } from '../running.ts';
import { RunningBound } from '../running-bound.ts';
import { type Job, runAlone } from './jobs/job.ts';
import type { JobRunner } from './jobs/job-runner.ts';
import { recordMorsels, scanMorsels } from './jobs/morsels.ts';
import { runInWaves, type Wave } from './jobs/waves.ts';
import { threadsFor } from './parallelism.ts';
import type { QueryState } from './query-state.ts';
import { importStore } from './records/import-store.ts';
import { readResult } from './records/result.ts';
import { EncodingState } from './stores/columns.ts';
import { RowState } from './stores/rows.ts';
import { ThreadRun } from './thread-run.ts';

/**
 * Runs a program's steps in order. A pipeline's function is called once for each morsel: a row group, or as many
 * records. Between calls the query can be stopped, and the WebAssembly engine can swap in optimised code.
 */
export class ProgramRunner {
  readonly profile = new Map<Pipeline, PipelineProfile>();
  private readonly program: Program;
  private readonly query: QueryState;
  private readonly jobs: JobRunner;
  private readonly options: RunningOptions;
  /** The records that the current round of a recursion reads. */
  private readonly recent = new Map<Store, readonly [number, number]>();
  private latest: Pipeline | undefined;

  constructor(program: Program, query: QueryState, jobs: JobRunner, options: RunningOptions) {
    this.program = program;
    this.query = query;
    this.jobs = jobs;
    this.options = options;
  }

  /** Takes over the interpreter's stores and its profile. Returns the most memory that the two have held so far. */
  *takeOver({ step, stores, bytes, summary }: Handover): Resumable<number> {
    for (const [pipeline, profile] of summary.profile ?? []) this.profile.set(pipeline, profile);
    this.latest = pipelinesOf(this.program.steps.slice(0, step)).at(-1);
    for (const store of stores) yield* importStore(this.query, this.jobs, store);
    return Math.max(summary.peakBytes, bytes + this.query.workspace.peakBytes);
  }

  /** Runs the steps from a row of one of them on, frees each store after its last use, and yields the result. */
  *run(firstStep = 0, firstRow = 0): Generator<number | Wait | Rows, void, void> {
    const { steps, result, outputs } = this.program;
    const { stream } = this.options;
    const streamed = stream && canStream(this.program) ? result.store : undefined;
    for (const step of steps.slice(firstStep)) {
      const done = step === steps[firstStep] ? firstRow : 0;
      const isStreamed = step.kind === 'pipeline' && step.sink.kind === 'collect' && step.sink.store === streamed;
      yield* isStreamed ? this.stream(step, done) : this.runStep(step, done);
      for (const store of storesDoneWith(this.program, step)) this.query.retire(store);
    }
    const state = this.query.state(result.store);
    let start = result.skip;
    do {
      const end = stream ? Math.min(start + this.options.morselRows, state.count) : state.count;
      const rows = yield* readResult(this.query.memory, state, start, end, outputs);
      yield rows;
      start = end;
    } while (start < state.count);
  }

  /** Runs a program whose result is encoded. */
  *runEncoding(): Generator<number | Wait | Wave, void, void> {
    const { program, query, jobs } = this;
    for (const step of program.steps) {
      const state = step.kind === 'pipeline' && step.sink.kind === 'collect' && query.state(step.sink.store);
      if (step.kind === 'pipeline' && state instanceof EncodingState) {
        const job = this.jobOf(step, 0);
        yield* runInWaves(step, job, state, this.threadsFor(step, job, 0), { query, jobs });
      } else yield* this.runStep(step);
      for (const store of storesDoneWith(program, step)) query.retire(store);
    }
  }

  private *runStep(step: ProgramStep, done = 0): Resumable {
    if (step.kind === 'repeat') return yield* this.repeat(step, done);
    const start = performance.now();
    if (step.kind === 'finish') {
      const state = this.query.state(step.store);
      yield* this.jobs.runPhases(state.finish(), state);
    } else yield* this.runPipeline(step, done);
    this.latest = step.kind === 'pipeline' ? step : expected(this.latest, 'pipeline');
    if (this.options.profile) this.record(this.latest, performance.now() - start);
  }

  /** Adds to a pipeline's profile. Finishing the store that it filled counts as its own work. */
  private record(pipeline: Pipeline, milliseconds: number): void {
    const { rowCounts } = this.query;
    const { operators, sink } = pipeline;
    const before = this.profile.get(pipeline);
    const rows = (stage: number, earlier = 0) => earlier + (rowCounts.get(stage) ?? 0);
    this.profile.set(pipeline, {
      milliseconds: (before?.milliseconds ?? 0) + milliseconds,
      sourceRows: rows(0, before?.sourceRows),
      operatorRows: new Map(
        operators.map((operator, at) => [operator, rows(at + 1, before?.operatorRows.get(operator))]),
      ),
      storeBytes: sink.kind === 'discard' ? undefined : this.query.state(sink.store).workspace.peakBytes,
    });
    rowCounts.clear();
  }

  private *repeat({ store, scratch, steps }: RepeatStep, done: number): Resumable {
    const state = this.query.state(store);
    for (let read = done; read < state.count && !state.isComplete; ) {
      this.recent.set(store, [read, state.count]);
      read = state.count;
      for (const each of scratch) this.query.drop(each);
      for (const step of steps) yield* this.runStep(step);
    }
  }

  private *runPipeline(pipeline: Pipeline, done: number): Resumable {
    const { sink } = pipeline;
    const job = this.jobOf(pipeline, done);
    const threads = this.threadsFor(pipeline, job, done);
    const target = sink.kind === 'discard' ? undefined : this.query.state(sink.store);
    const [first, end] = this.extentOf(pipeline.source, done);
    yield* this.jobs.run(job, threads, target, appendsEachRow(pipeline) ? end - first : 0);
    if (done === 0) this.query.code.pipeline(pipeline).latestWorkMs = job.sizer.milliseconds;
  }

  /** Chooses a job's threads, and fits its morsels to them. */
  private threadsFor(pipeline: Pipeline, { sizer }: { sizer: MorselSizer }, done: number): number {
    const [first, end] = this.extentOf(pipeline.source, done);
    const linked = this.query.code.pipeline(pipeline);
    const rows = Math.min(end - first, linked.mostRows ?? Infinity);
    const useful = threadsFor(this.program, pipeline, linked, rows, this.options.morselRows);
    const threads = Math.min(useful, this.jobs.threads);
    if (threads > 1) sizer.shareOut(rows, threads);
    return threads;
  }

  /** Hands on what each morsel adds to the result, and empties the store for the next. */
  private *stream(pipeline: Pipeline, done: number): Generator<number | Wait | Rows, void, void> {
    const { result, outputs } = this.program;
    const state = this.query.state(result.store);
    this.latest = pipeline;
    const job = this.jobOf(pipeline, done);
    const run = new ThreadRun(this.query, job.arguments, state);
    for (const rows of runAlone({ ...job, isStreamed: true }, run)) {
      yield rows;
      const found = yield* readResult(this.query.memory, state, 0, state.count, outputs);
      if (found.count > 0) yield found;
      state.empty();
    }
    run.close();
  }

  private jobOf(pipeline: Pipeline, done: number): Job & { readonly sizer: MorselSizer } {
    const { query } = this;
    const { source, sink } = pipeline;
    const linked = query.code.pipeline(pipeline);
    const entries = [...linked.byRole.values()];
    const sizer = new MorselSizer(
      pipeline,
      this.options.morselRows,
      entries.some(({ hasSlowRows }) => hasSlowRows) || undefined,
    );
    const [first, end] = this.extentOf(source, done);
    this.options.progress?.begin(this.program, pipeline, end, () => first + sizer.rowsDone);
    const running = RunningBound.of(source, () => {
      const target = sink.kind === 'collect' && query.state(sink.store);
      return target instanceof RowState ? target.cutoff : undefined;
    });
    const morsels =
      source.kind === 'scan'
        ? scanMorsels(query, source, linked, entries, done, sizer, running)
        : recordMorsels(entries[0], first, end, sizer);
    return { entries, arguments: linked.arguments, morsels, sizer, isBounded: running !== undefined };
  }

  /** The rows that a source yields, once `done` are behind it. */
  private extentOf(source: PipelineSource, done: number): readonly [number, number] {
    if (source.kind === 'scan') return [done, source.table.rowCount];
    if (source.kind === 'numbers') return [done, source.count];
    if (source.kind === 'values') return [done, source.rows.length];
    if (source.recent) return expected(this.recent.get(source.store), 'round of a recursion');
    return [Math.max(source.skip, done), this.query.state(source.store).count];
  }
}

/** Whether each row of the source adds one record to the store. */
function appendsEachRow({ source, operators, sink }: Pipeline): boolean {
  if (source.kind === 'scan' && (source.filters.length > 0 || source.table.isUncounted)) return false;
  if (operators.some(({ kind }) => kind === 'filter' || kind === 'probe' || kind === 'series')) return false;
  if (sink.kind === 'build') return isChained(sink.store) && !sink.store.keys.some((key) => columnDomain(key).nullable);
  return (
    sink.kind === 'collect' && sink.store.limit === undefined && !sink.store.partitionLimit && !sink.store.transforms
  );
}
