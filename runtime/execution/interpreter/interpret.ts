import {
  type Pipeline,
  type Program,
  type ProgramStep,
  pipelinesOf,
  storesDoneWith,
} from '../../../ir/pipelines/program.ts';
import type { Resumable, Wait } from '../../../ir/resumable.ts';
import type { Memory } from '../../../storage/memory/memory.ts';
import type { Rows } from '../../../storage/vectors/vector.ts';
import type { Handover } from '../handover.ts';
import { canStream } from '../morsels.ts';
import type { QuerySummary, RunningOptions, RunningQuery } from '../running.ts';
import { Budget } from './budget.ts';
import { canHandOver, type ResumePoint, remainder } from './handover-point.ts';
import { outputRows } from './outputs.ts';
import { runPipeline } from './pipeline.ts';
import { PipelineTally } from './profile.ts';
import { BATCH_ROWS } from './scratch.ts';
import { rowsIn } from './sources/read-source.ts';
import { Stores } from './stores/stores.ts';

/** A stream hands on even a few rows once it has searched this many for more. */
const MAX_UNANSWERED_ROWS = 2 ** 18;

/**
 * Runs a program with no generated code. Each operator handles a whole batch of rows at a time, in small loops over
 * typed arrays, so the cost of interpreting is paid once for thousands of rows.
 */
export function* interpret(program: Program, memory: Memory, options: RunningOptions): RunningQuery {
  const budget = new Budget(memory);
  try {
    const end = yield* interpretUntil(program, budget, options, () => false);
    return 'step' in end ? end.summary : end;
  } finally {
    budget.close();
  }
}

/** The same, but wherever another engine could go on, it asks whether to leave. `bytes` is the size of its stores. */
export function* interpretUntil(
  program: Program,
  budget: Budget,
  options: RunningOptions,
  leaves: (bytes: number) => boolean,
): Generator<number | Wait | Rows, QuerySummary | Handover, void> {
  const { steps, result, outputs } = program;
  const stores = new Stores(budget);
  const profile = options.profile ? talliesFor(program) : undefined;
  /** A store's finish counts as time of the last pipeline that filled it. */
  let tally: PipelineTally | undefined;
  const timed = (work: Resumable): Resumable => tally?.time(work) ?? work;
  const summary = (): QuerySummary => ({ compileMs: 0, peakBytes: budget.peakBytes, profile });

  function* run(step: ProgramStep, resumePoint: ResumePoint): Resumable {
    if (step.kind === 'pipeline') {
      tally = profile?.get(step);
      let done = 0;
      options.progress?.begin(program, step, rowsIn(step.source, stores), () => (done = resumePoint.row ?? done));
      yield* timed(runPipeline(step, stores, options.morselRows, resumePoint, tally));
    } else if (step.kind === 'finish') {
      yield* timed(stores.any(step.store).finish());
    } else {
      while (stores.startRound(step.store)) {
        for (const store of step.scratch) stores.empty(store);
        resumePoint.row = undefined;
        const read = stores.any(step.store).count;
        for (const inner of step.steps) yield* run(inner, { row: 0 });
        resumePoint.row = read;
        yield 0;
      }
    }
  }

  const streams = options.stream && canStream(program);
  for (const [index, step] of steps.entries()) {
    const resumePoint: ResumePoint = { row: 0 };
    for (const outcome of streams ? streaming(run(step, resumePoint), program, stores) : run(step, resumePoint)) {
      yield outcome;
      const { row } = resumePoint;
      if (
        row !== undefined &&
        budget.hasRoomForCopy &&
        leaves(budget.bytes) &&
        canHandOver(program, index, row, stores)
      )
        return { ...remainder(program, index, row, stores), bytes: budget.bytes, summary: summary() };
    }
    for (const store of storesDoneWith(program, step)) stores.empty(store);
  }
  const { columns, start, end } = stores.read(result);
  const batchRows = options.stream ? BATCH_ROWS : Infinity;
  let first = start;
  do {
    yield yield* outputRows(outputs, { columns, start: first, end: Math.min(first + batchRows, end) });
    first += batchRows;
  } while (first < end);
  return summary();
}

/** Takes rows out of the result's store while the work goes on. */
function* streaming(
  work: Resumable,
  { result, outputs }: Program,
  stores: Stores,
): Generator<number | Wait | Rows, void, void> {
  let searched = 0;
  for (const rows of work) {
    yield rows;
    if (typeof rows === 'number') searched += rows;
    if (result.store.kind !== 'rows') continue;
    const table = stores.rows(result.store);
    if (!table.isIntact || table.count < (searched < MAX_UNANSWERED_ROWS ? BATCH_ROWS : 1)) continue;
    const found = yield* outputRows(outputs, stores.read(result));
    table.clear();
    searched = 0;
    yield found;
  }
}

const talliesFor = ({ steps }: Program): Map<Pipeline, PipelineTally> =>
  new Map(pipelinesOf(steps).map((pipeline) => [pipeline, new PipelineTally(pipeline)]));
