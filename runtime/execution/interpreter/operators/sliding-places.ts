import type { Resumable } from '../../../../ir/resumable.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import type { StoredSpans } from '../accumulators/frame-tree.ts';

/** For each row of a batch, where its partition starts in the store, and how many rows that has. */
export interface Partitions {
  readonly starts: Int32Array;
  readonly sizes: Float64Array;
}

/** A tree over the places of a partition, which is told of the rows that enter and leave the frame. */
export interface PlaceTree {
  /** Empties it, for a partition with a power of two of places. */
  reset(places: number): Resumable;
  /** `change` is 1 for a row that enters, and -1 for one that leaves. */
  cross(place: number, change: number, row: number): void;
}

/** After this many steps of work, there is a pause. */
export const STEPS_PER_PAUSE = 512;

/** Has a tree follow the frame from row to row. */
export class SlidingPlaces {
  readonly #borders: { low: number; high: number }[] = [];
  #partition = -1;
  #steps = 0;

  constructor(
    private readonly places: Vector,
    private readonly tree: PlaceTree,
  ) {}

  /** Moves to the frame of a batch's row. */
  *slide(spans: readonly StoredSpans[], { starts, sizes }: Partitions, at: number): Resumable {
    if (starts[at] !== this.#partition) {
      this.#partition = starts[at];
      this.#borders.length = 0;
      yield* this.tree.reset(2 ** (32 - Math.clz32(sizes[at] - 1)));
    }
    const { values, nulls } = this.places;
    for (const [span, bounds] of spans.entries()) {
      const [start, end] = [bounds.starts[at], Math.max(bounds.starts[at], bounds.ends[at])];
      const { low, high } = this.#borders[span] ?? { low: start, high: start };
      const crossings = [
        [low, Math.min(start, high), -1],
        [Math.max(end, low), high, -1],
        [start, Math.min(low, end), 1],
        [Math.max(high, start), end, 1],
      ];
      for (const [from, to, change] of crossings) {
        for (let row = from; row < to; row++) {
          if (!nulls?.[row]) this.tree.cross(Number(values[row]), change, row);
          if (++this.#steps % STEPS_PER_PAUSE === 0) yield 0;
        }
      }
      this.#borders[span] = { low: start, high: end };
    }
  }
}
