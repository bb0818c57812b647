import { type FrameImage, frameOf } from '../../../../codegen/abi/frames.ts';
import type { SlotArguments } from '../../../../ir/pipelines/templates/slots.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import type { Memory } from '../../../../storage/memory/memory.ts';
import type { MorselSizer } from '../../morsels.ts';
import type { CompiledFunction } from '../linking/modules.ts';
import type { ThreadRun } from '../thread-run.ts';
import type { Morsel, Morsels } from './morsels.ts';

/** The morsels of a pipeline, or the calls of a phase in a store's upkeep. */
export interface Job {
  /** Every function that a morsel may name. A scan adds one when a row group turns out to have new formats. */
  readonly entries: readonly CompiledFunction[];
  /** The values for the slots of those functions, and of the ones that maintain the store. */
  readonly arguments: SlotArguments;
  readonly morsels: Morsels;
  /** It adds no rows to the store, or has made room for them. */
  readonly isUpkeep?: boolean;
  /**
   * The store is emptied whenever the job yields, which it must do after each morsel. That is safe in a suspended
   * row too, since generated code reads the header afresh for each record.
   */
  readonly isStreamed?: boolean;
  /** Its scan has a running bound, which a morsel misses if it is prepared early. */
  readonly isBounded?: boolean;
  /** A pipeline has one, which is told how long each morsel took. */
  readonly sizer?: MorselSizer;
}

export const frameFor = ({ entry, group }: Morsel, run: ThreadRun): FrameImage =>
  group ? group.frame() : frameOf(entry.inputs, run);

/** The event loop is given its chance, and workers are given more morsels, after this much work. */
export const SLICE_MS = 0.5;

/** A round choice: enough to prepare morsels with warm code. `affording` bounds their time and memory. */
const MORSELS_AHEAD = 16;
const [MOST_BYTES_AHEAD, SHARE_AHEAD] = [2 ** 25, 1 / 16];

/**
 * How many morsels a thread may have ready. A morsel pushes the JavaScript that prepares the next out of the cache, so
 * preparing many at once is several times cheaper. But they are cut before the earlier ones have been timed.
 */
export const morselsAhead = ({ sizer, isStreamed, isBounded }: Job): number =>
  sizer && !sizer.adapts && !isStreamed && !isBounded ? MORSELS_AHEAD : 1;

/** Morsels that are ready hold memory, and may have been read from a file. This tells whether another is affordable. */
export function affording(ready: readonly Morsel[], memory: Memory): () => boolean {
  const deadline = performance.now() + SLICE_MS;
  let bytes = Math.min(MOST_BYTES_AHEAD, SHARE_AHEAD * memory.availableBytes);
  let counted = 0;
  return () => {
    while (counted < ready.length) bytes -= ready[counted++].group?.pins.bytes ?? 0;
    return bytes > 0 && performance.now() < deadline;
  };
}

/** Runs a job on the main thread, and yields the rows that it has got through. */
export function* runAlone(job: Job, run: ThreadRun): Resumable {
  try {
    // The batches start short, since a pipeline may end early.
    for (let most = 1; job.isUpkeep || !run.target?.isComplete; most = Math.min(4 * most, morselsAhead(job))) {
      if (!(yield* runNext(most, job, run))) return;
    }
  } finally {
    job.morsels.return?.();
  }
}

/** Prepares up to `most` morsels and runs them. Tells whether more may follow. */
function* runNext(most: number, job: Job, run: ThreadRun): Resumable<boolean> {
  const batch: Morsel[] = [];
  const frames: FrameImage[] = [];
  let skipped = 0;
  let next: ReturnType<Morsels['next']>;
  try {
    const canAfford = affording(batch, run.workspace.memory);
    do {
      next = job.morsels.next();
      if (next.done || next.value instanceof Promise) break;
      if (typeof next.value === 'number') skipped += next.value;
      else {
        batch.push(next.value);
        frames.push(frameFor(next.value, run));
      }
    } while (batch.length < most && canAfford());
    if (skipped > 0) yield skipped;
    if (batch.length > 0) yield* runBatch(job, run, batch, frames);
    else if (next.value instanceof Promise) yield next.value;
    return !next.done;
  } finally {
    for (const { group } of batch) group?.pins.release();
  }
}

function* runBatch(
  { sizer, isUpkeep }: Job,
  run: ThreadRun,
  batch: readonly Morsel[],
  frames: readonly FrameImage[],
): Resumable {
  const target = isUpkeep ? undefined : run.target;
  let [rows, milliseconds] = [0, 0];
  for (let at = 0; at < batch.length && !target?.isComplete; at++) {
    if (milliseconds >= SLICE_MS) {
      yield rows;
      [rows, milliseconds] = [0, 0];
    }
    const morsel = batch[at];
    rows += morsel.rows;
    if (target?.needsRoom()) yield* run.growAhead();
    const start = performance.now();
    const rest = run.start(morsel.entry, run.place(morsel.entry, frames[at]), morsel.args);
    if (rest) yield* rest;
    const took = performance.now() - start;
    sizer?.took(morsel.rows, took);
    milliseconds += took;
  }
  yield rows;
}
