import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import type { Selection } from '../../../storage/internal/encodings/selection.ts';
import { gather, gatherInts } from '../../../storage/vectors/gather.ts';
import type { Vector } from '../../../storage/vectors/vector.ts';
import { Scratch } from './scratch.ts';

/** Fetches a column's values at some positions of a row group or a store. */
export type VectorReader = (rows: Selection, scratch: Scratch) => Vector;

/** The columns of a row group or a store. */
export type Readers = ReadonlyMap<Column | Expr, VectorReader>;

/**
 * The rest of a pipeline. It may not keep a batch, or its vectors, after it ends. It pauses wherever one batch can mean
 * much work: where rows fan out, or a store grows.
 */
export type BatchConsumer = (batch: Batch) => Resumable;

/** For each row of a batch, its position among the rows that some readers fetch from. */
interface BatchOrigin {
  readonly readers: Readers;
  readonly first: number;
  readonly picks: Int32Array | undefined;
}

/** For each row of a batch, its position in the batch that it was made from. */
interface Descent {
  readonly parent: Batch;
  /** Absent if it has the same rows. */
  readonly picks: Int32Array | undefined;
}

/**
 * Up to `BATCH_ROWS` rows on their way through a pipeline. Dropping or repeating rows copies no column: it
 * makes a child batch that holds only a selection vector. A column is fetched when it is first asked for, from the
 * nearest ancestor that has it or else from its origin. So kernels run over dense arrays, never see a dropped row,
 * and columns are decoded only for the rows that survive.
 */
export class Batch extends Scratch {
  readonly #origin: BatchOrigin | undefined;
  readonly #descent: Descent | undefined;
  readonly #known = new Map<Column | Expr, Vector>();
  #projections: Map<Int32Array, Int32Array> | undefined;

  private constructor(count: number, origin: BatchOrigin | undefined, descent: Descent | undefined) {
    super(count);
    this.#origin = origin;
    this.#descent = descent;
  }

  /** A batch at the start of a pipeline. */
  static of(readers: Readers, { first, count, picks }: Selection): Batch {
    return new Batch(count, { readers, first, picks }, undefined);
  }

  /** A batch of the rows at these positions, each joined to a row of `origin` if there is one. */
  select(picks: Int32Array | undefined, count: number, origin?: BatchOrigin): Batch {
    return new Batch(count, origin, { parent: this, picks });
  }

  /** Hands the batch on for good. */
  *sendTo(next: BatchConsumer): Resumable {
    if (this.count > 0) yield* next(this);
    this.release();
  }

  define(key: Column | Expr, vector: Vector): Vector {
    this.#known.set(key, vector);
    return vector;
  }

  /** A column, or an expression that this batch or an ancestor has evaluated. */
  find(key: Column | Expr): Vector | undefined {
    const own = this.#known.get(key);
    if (own) return own;
    for (let batch: Batch | undefined = this; batch; batch = batch.#descent?.parent) {
      const inherited = batch.#known.get(key);
      if (inherited) {
        const picks = this.#project(batch, undefined);
        return this.define(key, picks ? gather(inherited, picks, this) : inherited);
      }
      const origin = batch.#origin;
      const reader = origin?.readers.get(key);
      if (origin && reader) {
        const picks = this.#project(batch, origin.picks);
        return this.define(key, reader({ first: origin.first, count: this.count, picks }, this));
      }
    }
    return undefined;
  }

  /** For each row, its position in an ancestor. */
  rowsIn(ancestor: Batch): Int32Array {
    return this.#project(ancestor, undefined) ?? this.ascending(0);
  }

  /** Given a position for each row of an ancestor, those for the rows of this batch. No list stands for 0, 1, 2… */
  #project(ancestor: Batch, positions: Int32Array | undefined): Int32Array | undefined {
    if (this === ancestor || !this.#descent) return positions;
    const { parent, picks } = this.#descent;
    const above = parent.#project(ancestor, positions);
    if (!above || !picks) return above ?? picks;
    this.#projections ??= new Map();
    const projected = this.#projections.get(above) ?? gatherInts(above, picks, this.count, this.ints());
    this.#projections.set(above, projected);
    return projected;
  }
}
