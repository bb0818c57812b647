import { expected } from '../../../ir/errors.ts';
import type { Pipeline, ScanSource } from '../../../ir/pipelines/program.ts';
import type { Wait } from '../../../ir/resumable.ts';
import type { TransientColumn, TransientSlice } from '../../../storage/internal/transient/transient-rows.ts';
import { mayFanOut } from '../morsels.ts';
import { type Job, runAlone } from './job.ts';
import type { JobRunner } from './job-runner.ts';
import type { Morsels } from './morsels.ts';
import type { QueryState } from './query-state.ts';
import type { ColumnState } from './stores/columns.ts';
import type { RecordRange, StoreState } from './stores/state.ts';
import { ThreadRun } from './thread-run.ts';

/** Some consecutive rows of an encoding sink. */
export interface EncodedRows {
  readonly slices: readonly TransientSlice[];
  /** Present if they all come from one row group of the scan, in order, and none of its rows was repeated. */
  readonly origin?: { readonly pipeline: Pipeline & { readonly source: ScanSource }; readonly group: number };
}

/** What an encoding sink has written since the last wave. */
export interface Wave {
  readonly count: number;
  /** The slices are views of the database's memory, which hold only until the next `await`. */
  rows(): EncodedRows[];
}

/**
 * Threads meet at the end of a wave, which costs some tenths of a millisecond, and its rows wait in memory until then.
 * So it is long, but takes no more than this share of the memory that is left. A row counts as a byte at the least.
 */
const [WAVE_BYTES, WAVE_SHARE] = [2 ** 23, 1 / 32];

/**
 * Runs a pipeline whose sink encodes. The threads fill their own buffers with a wave of morsels, the rows leave in the
 * order of those morsels, and the next wave starts. So memory does not grow with the result.
 */
export function* runInWaves(
  pipeline: Pipeline,
  job: Job,
  state: ColumnState,
  threads: number,
  { query, jobs }: { query: QueryState; jobs: JobRunner },
): Generator<number | Wait | Wave, void, void> {
  if (pipeline.hasLongRows || (threads === 1 && mayFanOut(pipeline))) return yield* afterEachStep(job, state, query);
  const shares = threads === 1 ? [state] : Array.from({ length: threads }, () => state.share());
  const most = Math.min(WAVE_BYTES, WAVE_SHARE * query.memory.availableBytes);
  let hasEnded = false;
  let group: number | undefined;
  const isFull = () =>
    threads === 1 || shares.reduce((sum, { bytes, count }) => sum + Math.max(bytes, count), 0) >= most;
  function* morselsOfWave(): Morsels {
    for (;;) {
      const { done, value } = job.morsels.next();
      hasEnded = done === true;
      if (done) return;
      yield value;
      if (typeof value === 'number' || value instanceof Promise) continue;
      group = value.group?.index;
      if ((mayFanOut(pipeline) || value.group?.isLast !== false) && isFull()) return;
    }
  }
  try {
    while (!hasEnded) {
      const wave = { ...job, morsels: morselsOfWave(), isStreamed: true };
      if (threads === 1) yield* jobs.alone(wave, state);
      const ranges = threads === 1 ? [{ ...state.whole, group }] : yield* jobs.inParallel(wave, threads, shares);
      const count = shares.reduce((sum, share) => sum + share.count, 0);
      if (count > 0) yield { count, rows: () => rowsIn(ranges, shares, pipeline) };
      for (const share of shares) share.empty();
    }
  } finally {
    job.morsels.return?.();
  }
  if (threads > 1) for (const share of shares) share.workspace.clear();
}

/** One row of the source may fill the memory, so the rows leave even while their morsel is suspended. */
function* afterEachStep(job: Job, state: ColumnState, query: QueryState): Generator<number | Wait | Wave, void, void> {
  const run = new ThreadRun(query, job.arguments, state);
  for (const step of runAlone({ ...job, isStreamed: true }, run)) {
    yield step;
    const { count } = state;
    if (count > 0) yield { count, rows: () => [{ slices: [{ columns: state.columns(), start: 0, end: count }] }] };
    state.empty();
  }
  run.close();
}

function rowsIn(ranges: readonly RecordRange[], shares: readonly ColumnState[], pipeline: Pipeline): EncodedRows[] {
  const { source } = pipeline;
  const scanning = source.kind === 'scan' && !mayFanOut(pipeline) ? { ...pipeline, source } : undefined;
  const views = new Map<StoreState, TransientColumn[]>(shares.map((share) => [share, share.columns()]));
  const rows: { slices: TransientSlice[]; origin: EncodedRows['origin'] }[] = [];
  for (const { share, start, end, group } of ranges) {
    if (start === end) continue;
    const origin = scanning && group !== undefined ? { pipeline: scanning, group } : undefined;
    if (!origin || rows.at(-1)?.origin?.group !== group) rows.push({ slices: [], origin });
    rows[rows.length - 1].slices.push({ columns: expected(views.get(share), 'share'), start, end });
  }
  return rows;
}
