import { expected } from '../../../../ir/errors.ts';
import type { Pipeline, ScanSource } from '../../../../ir/pipelines/program.ts';
import type { Wait } from '../../../../ir/resumable.ts';
import type { TransientSlice } from '../../../../storage/internal/transient/transient-rows.ts';
import { mayFanOut } from '../../morsels.ts';
import type { QueryState } from '../query-state.ts';
import type { EncodingState } from '../stores/columns.ts';
import type { RecordRange, StoreState } from '../stores/state.ts';
import { ThreadRun } from '../thread-run.ts';
import { type Job, runAlone } from './job.ts';
import type { JobRunner } from './job-runner.ts';
import type { Morsel, Morsels } from './morsels.ts';

/** Some consecutive rows of an encoding sink, or of one of its partitions. */
export interface EncodedRows {
  readonly slices: readonly TransientSlice[];
  readonly partition?: number;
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

/** A wave may take this many times its share to end with a row group, whose segments may then be reused. */
const GROUP_WAVES = 2;

/**
 * Runs a pipeline whose sink encodes. The threads fill their own buffers with a wave of morsels, the rows leave in the
 * order of those morsels, and the next wave starts. So memory does not grow with the result.
 */
export function* runInWaves(
  pipeline: Pipeline,
  job: Job,
  state: EncodingState,
  threads: number,
  { query, jobs }: { query: QueryState; jobs: JobRunner },
): Generator<number | Wait | Wave, void, void> {
  if (pipeline.hasLongRows || (threads === 1 && mayFanOut(pipeline)))
    return yield* afterEachStep(pipeline, job, state, query);
  const shares = threads === 1 ? [state] : Array.from({ length: threads }, () => state.share());
  const room = WAVE_SHARE * query.memory.availableBytes;
  let hasEnded = false;
  let group: number | undefined;
  // A wave on one thread is one row group, which can then be told as the origin of its rows.
  const followsGroups = !state.store.partitions;
  const endsAfter = (morsel: Morsel): boolean => {
    const bytes = shares.reduce((sum, { bytes, count }) => sum + Math.max(bytes, count), 0);
    const isWithinGroup = followsGroups && !mayFanOut(pipeline) && morsel.group?.isLast === false;
    if (isWithinGroup) return bytes >= GROUP_WAVES * room;
    return (followsGroups && threads === 1) || bytes >= Math.min(WAVE_BYTES, room);
  };
  function* morselsOfWave(): Morsels {
    for (;;) {
      const { done, value } = job.morsels.next();
      hasEnded = done === true;
      if (done) return;
      yield value;
      if (typeof value === 'number' || value instanceof Promise) continue;
      group = value.group?.index;
      if (endsAfter(value)) return;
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
function* afterEachStep(
  pipeline: Pipeline,
  job: Job,
  state: EncodingState,
  query: QueryState,
): Generator<number | Wait | Wave, void, void> {
  const run = new ThreadRun(query, job.arguments, state);
  for (const step of runAlone({ ...job, isStreamed: true }, run)) {
    yield step;
    const { count } = state;
    if (count > 0) yield { count, rows: () => rowsIn([state.whole], [state], pipeline) };
    state.empty();
  }
  run.close();
}

/** The way to one partition's rows in each range. */
function slicerOf(shares: readonly EncodingState[], partition: number): (range: RecordRange) => TransientSlice {
  const slicers = new Map(shares.map((share) => [share as StoreState, share.slicer(partition)]));
  return ({ share, start, end }) => expected(slicers.get(share), 'share')(start, end);
}

const hasRows = ({ start, end }: TransientSlice | RecordRange): boolean => end > start;

function rowsIn(ranges: readonly RecordRange[], shares: readonly EncodingState[], pipeline: Pipeline): EncodedRows[] {
  const { partitions } = shares[0].store;
  if (partitions) {
    const ofPartition = (partition: number) => ranges.map(slicerOf(shares, partition)).filter(hasRows);
    const all = Array.from({ length: partitions }, (_, partition) => ({ partition, slices: ofPartition(partition) }));
    return all.filter(({ slices }) => slices.length > 0);
  }
  const { source } = pipeline;
  const scanning = source.kind === 'scan' && !mayFanOut(pipeline) ? { ...pipeline, source } : undefined;
  const sliceOf = slicerOf(shares, 0);
  const rows: { slices: TransientSlice[]; origin: EncodedRows['origin'] }[] = [];
  for (const range of ranges.filter(hasRows)) {
    const { group } = range;
    const origin = scanning && group !== undefined ? { pipeline: scanning, group } : undefined;
    if (!origin || rows.at(-1)?.origin?.group !== group) rows.push({ slices: [], origin });
    rows[rows.length - 1].slices.push(sliceOf(range));
  }
  return rows;
}
