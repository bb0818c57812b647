import { type Resumable, withoutPauses } from '../../../../ir/resumable.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import { inSlices } from '../../slices.ts';
import { BATCH_ROWS, type Scratch } from '../scratch.ts';
import { forEachBatch } from '../stores/stored-rows.ts';
import type { States } from './states.ts';

/** The slots hold a batch's results, then the latest state of each span, and then the tree's nodes. */
const LATEST = BATCH_ROWS;

/** One span of the frame of each row in a batch, as positions in the store. */
export interface StoredSpans {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/**
 * Aggregates any range of stored rows in logarithmic time, through a segment tree: node `count + r` is the state of
 * row `r`, and node `n` merges nodes `2n` and `2n + 1`. A span that only extends the latest one starts from that.
 */
export class FrameTree {
  readonly #states: States;
  readonly #count: number;
  readonly #latest: { start: number; end: number }[];
  /** The slot of node 0. */
  readonly #nodes: number;

  private constructor(states: States, count: number, spans: number) {
    this.#states = states;
    this.#count = count;
    this.#latest = Array.from({ length: spans }, () => ({ start: 0, end: 0 }));
    this.#nodes = LATEST + spans;
  }

  static *over(states: States, args: readonly Vector[], count: number, spans: number): Resumable<FrameTree> {
    const tree = new FrameTree(states, count, spans);
    const nodes = tree.#nodes;
    yield* states.reserve(nodes + 2 * count);
    yield* forEachBatch(args, count, (part, scratch, first) => {
      states.update(scratch.ascending(nodes + count + first), part, scratch.count);
    });
    yield* inSlices(count - 1, (start, end) => {
      for (let node = count - 1 - start; node > count - 1 - end; node--) {
        states.merge(nodes + node, nodes + 2 * node);
        states.merge(nodes + node, nodes + 2 * node + 1);
      }
    });
    return tree;
  }

  /** The state of each frame, valid until the next call. */
  aggregate(spans: readonly StoredSpans[], scratch: Scratch): Vector[] {
    const states = this.#states;
    for (const [span, { starts, ends }] of spans.entries()) {
      const [slot, latest] = [LATEST + span, this.#latest[span]];
      for (let i = 0; i < scratch.count; i++) {
        const end = Math.max(starts[i], ends[i]);
        if (starts[i] !== latest.start || end < latest.end) {
          states.clear(slot);
          latest.start = latest.end = starts[i];
        }
        this.#extend(slot, this.#count + latest.end, this.#count + end);
        latest.end = end;
        if (span === 0) states.clear(i);
        states.merge(i, slot);
      }
    }
    return withoutPauses(states.columns(scratch));
  }

  /** Merges the nodes of one level from `first` to before `past` into a slot, in their order. */
  #extend(slot: number, first: number, past: number): void {
    if (first >= past) return;
    if (first & 1) this.#states.merge(slot, this.#nodes + first);
    this.#extend(slot, (first + 1) >> 1, past >> 1);
    if (past & 1) this.#states.merge(slot, this.#nodes + past - 1);
  }
}
