import type { StoredAggregate } from '../../../../ir/pipelines/stores.ts';
import { type Resumable, withoutPauses } from '../../../../ir/resumable.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import { inSlices } from '../../slices.ts';
import type { Account } from '../budget.ts';
import { BATCH_ROWS, type Scratch } from '../scratch.ts';
import { forEachBatch } from '../stores/stored-rows.ts';
import { createStates } from './create.ts';
import type { States } from './states.ts';

/** The slots before this hold a batch's results. It holds the latest frame, and node `n` lies `n` slots on. */
const LATEST = BATCH_ROWS;

/**
 * Aggregates any range of stored rows in logarithmic time, through a segment tree: node `count + r` is the state of
 * row `r`, and node `n` merges nodes `2n` and `2n + 1`. A frame that only extends the latest one starts from that.
 */
export class FrameTree {
  readonly #states: States;
  readonly #count: number;
  #start = 0;
  #end = 0;

  private constructor(states: States, count: number) {
    this.#states = states;
    this.#count = count;
  }

  static *over(
    aggregate: StoredAggregate,
    args: readonly Vector[],
    count: number,
    account: Account,
  ): Resumable<FrameTree> {
    const states = createStates(aggregate, account);
    yield* states.reserve(LATEST + 1 + 2 * count);
    yield* forEachBatch(args, count, (part, scratch, first) => {
      states.update(scratch.ascending(LATEST + count + first), part, scratch.count);
    });
    yield* inSlices(count - 1, (start, end) => {
      for (let node = count - 1 - start; node > count - 1 - end; node--) {
        states.merge(LATEST + node, LATEST + 2 * node);
        states.merge(LATEST + node, LATEST + 2 * node + 1);
      }
    });
    return new FrameTree(states, count);
  }

  /** The aggregate of each frame, valid until the next call. */
  aggregate(starts: Int32Array, ends: Int32Array, scratch: Scratch): Vector {
    const states = this.#states;
    for (let i = 0; i < scratch.count; i++) {
      const end = Math.max(starts[i], ends[i]);
      if (starts[i] !== this.#start || end < this.#end) {
        states.clear(LATEST);
        this.#start = this.#end = starts[i];
      }
      this.#extend(this.#count + this.#end, this.#count + end);
      this.#end = end;
      states.clear(i);
      states.merge(i, LATEST);
    }
    return withoutPauses(states.results(scratch));
  }

  /** Merges the nodes of one level from `first` to before `past` into the latest frame, in their order. */
  #extend(first: number, past: number): void {
    if (first >= past) return;
    if (first & 1) this.#states.merge(LATEST, LATEST + first);
    this.#extend((first + 1) >> 1, past >> 1);
    if (past & 1) this.#states.merge(LATEST, LATEST + past - 1);
  }
}
