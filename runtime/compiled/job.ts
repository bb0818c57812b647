import type { Entry } from '../../codegen/abi/run.ts';
import type { MorselSizer } from '../morsels.ts';
import type { Morsel } from './morsels.ts';
import type { ThreadRun } from './thread-run.ts';

/** The morsels of a pipeline, or the calls that finish a store. */
export interface Job {
  /** Every function that a morsel may name. */
  readonly entries: readonly Entry[];
  readonly morsels: Iterable<Morsel>;
  /** Is told how long each morsel took. */
  readonly sizer?: MorselSizer;
}

/** Makes a morsel the current one, and tells whether its statistics leave a row that could pass. */
export function enter(run: ThreadRun, { entry, group }: Morsel): boolean {
  if (group) run.group = group;
  return !entry.skips.some((skips) => skips(run));
}

/** Runs a job on the main thread, and yields the rows of each morsel. */
export function* runAlone({ morsels, sizer }: Job, run: ThreadRun): Generator<number, void, void> {
  for (const morsel of morsels) {
    if (run.target?.isComplete) return;
    try {
      if (enter(run, morsel)) {
        const start = performance.now();
        run.call(morsel.entry, morsel.args);
        sizer?.took(morsel.rows, performance.now() - start);
      }
    } finally {
      morsel.group?.release();
    }
    yield morsel.rows;
  }
}
