import type { Entry } from '../../codegen/abi/run.ts';
import type { Memory } from '../../storage/memory.ts';
import type { MorselSizer } from '../morsels.ts';
import { type Frame, frameOf } from './frames.ts';
import type { Morsel } from './morsels.ts';
import type { ThreadRun } from './thread-run.ts';

/** The morsels of a pipeline, or the calls of a phase in a store's upkeep. */
export interface Job {
  /** Every function that a morsel may name. */
  readonly entries: readonly Entry[];
  readonly morsels: Iterable<Morsel>;
  /** It adds no rows to the store, or has made room for them. */
  readonly isUpkeep?: boolean;
  /** A pipeline has one, which is told how long each morsel took. */
  readonly sizer?: MorselSizer;
}

/** A morsel's frame, or nothing if its statistics leave no row that could pass. */
export const frameFor = ({ entry, group }: Morsel, run: ThreadRun): Frame | undefined =>
  group ? group.frame() : frameOf(entry.inputs, run);

/** The event loop is given its chance, and workers are given more morsels, after this much work. */
export const STINT_MS = 0.5;

const MORSELS_AHEAD = 16;
const AMPLE_BYTES = 2 ** 28;

/**
 * How many morsels a thread may have ready. A morsel pushes the JavaScript that prepares the next out of the cache, so
 * preparing many at once is several times cheaper. But each is pinned, and is cut before the earlier ones are timed.
 */
export const morselsAhead = ({ sizer }: Job, memory: Memory): number =>
  sizer && !sizer.adapts && memory.availableBytes >= AMPLE_BYTES ? MORSELS_AHEAD : 1;

/** Runs a job on the main thread, and yields the rows that it has got through. */
export function* runAlone(job: Job, run: ThreadRun): Generator<number, void, void> {
  const { sizer, isUpkeep } = job;
  for (const batch of batchesOf(job.morsels, morselsAhead(job, run.workspace.memory))) {
    if (!isUpkeep && run.target?.isComplete) return;
    let [rows, milliseconds] = [0, 0];
    try {
      const frames = batch.map((morsel) => frameFor(morsel, run));
      for (let at = 0; at < batch.length && (isUpkeep || !run.target?.isComplete); at++) {
        const morsel = batch[at];
        const frame = frames[at];
        rows += morsel.rows;
        if (!frame) continue;
        if (!isUpkeep && run.target?.needsRoom()) yield* run.growAhead();
        const start = performance.now();
        const rest = run.start(morsel.entry, run.place(morsel.entry, frame), morsel.args);
        if (rest) yield* rest;
        const took = performance.now() - start;
        sizer?.took(morsel.rows, took);
        milliseconds += took;
        if (milliseconds < STINT_MS) continue;
        yield rows;
        [rows, milliseconds] = [0, 0];
      }
    } finally {
      for (const { group } of batch) group?.pins.release();
    }
    yield rows;
  }
}

/** The batches start short, since a pipeline may end early. */
function* batchesOf(morsels: Iterable<Morsel>, most: number): Iterable<Morsel[]> {
  let [batch, length]: [Morsel[], number] = [[], 1];
  for (const morsel of morsels) {
    if (batch.push(morsel) < length) continue;
    yield batch;
    [batch, length] = [[], Math.min(4 * length, most)];
  }
  if (batch.length > 0) yield batch;
}
