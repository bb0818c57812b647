import type { Entry } from '../../codegen/abi/run.ts';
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

/** Runs a job on the main thread, and yields the rows of each morsel. */
export function* runAlone({ morsels, sizer, isUpkeep }: Job, run: ThreadRun): Generator<number, void, void> {
  for (const morsel of morsels) {
    if (!isUpkeep) {
      if (run.target?.isComplete) return;
      yield* run.growAhead();
    }
    try {
      const frame = frameFor(morsel, run);
      if (frame) {
        const start = performance.now();
        yield* run.callInSteps(morsel.entry, [...run.framesFor(morsel.entry, frame), ...morsel.args]);
        sizer?.took(morsel.rows, performance.now() - start);
      }
    } finally {
      morsel.group?.pins.release();
    }
    yield morsel.rows;
  }
}
