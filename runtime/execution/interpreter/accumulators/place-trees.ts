import { evaluate } from '../../../../ir/expressions/evaluate.ts';
import type { Column, Expr } from '../../../../ir/expressions/expression.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import { vectorOf } from '../../../../storage/vectors/builder.ts';
import { scalarAt, type Vector } from '../../../../storage/vectors/vector.ts';
import { inSlices } from '../../slices.ts';
import type { Account } from '../budget.ts';
import { type PlaceTree, STEPS_PER_PAUSE } from '../operators/sliding-places.ts';
import { BATCH_ROWS } from '../scratch.ts';
import type { States } from './states.ts';

/** A Fenwick tree: node `n` counts the rows at the places up to `n - 1`, as many of them as its lowest set bit is worth. */
export class PlaceCounts implements PlaceTree {
  #counts = new Int32Array(0);
  #rows = new Int32Array(0);
  #places = 0;

  constructor(private readonly account: Account) {}

  *reset(places: number): Resumable {
    this.#places = places;
    this.#counts = yield* this.account.grow(Int32Array, this.#counts, places + 1);
    this.#rows = yield* this.account.grow(Int32Array, this.#rows, places);
    this.#counts.fill(0, 0, places + 1);
  }

  cross(place: number, change: number, row: number): void {
    this.#rows[place] = row;
    for (let node = place + 1; node <= this.#places; node += node & -node) this.#counts[node] += change;
  }

  countBefore(place: number): number {
    let count = 0;
    for (let node = Math.min(place, this.#places); node > 0; node &= node - 1) count += this.#counts[node];
    return count;
  }

  /** The row that has this many others before it. */
  rowAfter(others: number): number | undefined {
    if (others < 0 || others >= this.#counts[this.#places]) return undefined;
    let [place, left] = [0, others];
    for (let step = this.#places >> 1; step > 0; step >>= 1) {
      if (this.#counts[place + step] > left) continue;
      place += step;
      left -= this.#counts[place];
    }
    return this.#rows[place];
  }
}

/** The slots hold a batch's results, and then the tree's nodes. */
const NODES = BATCH_ROWS;

/** A segment tree, whose leaf for each place has the state of one of its rows. Node 1 merges them all in order. */
export class PlaceStates implements PlaceTree {
  /** For a leaf the number of its rows, and for any other node whether it is among the stale. */
  #words = new Int32Array(0);
  /** The nodes to merge anew, the lower ones first. */
  readonly #stale: number[] = [];
  #places = 0;

  constructor(
    readonly aggregates: readonly { readonly states: States; readonly args: readonly Expr[] }[],
    private readonly columns: ReadonlyMap<Column, Vector>,
    private readonly account: Account,
  ) {}

  *reset(places: number): Resumable {
    for (const { states } of this.aggregates) {
      yield* inSlices(2 * this.#places, (start, end) => {
        for (let node = start; node < end; node++) states.clear(NODES + node);
      });
      if (2 * places > this.#words.length) yield* states.reserve(NODES + 2 * places);
    }
    if (2 * places > this.#words.length) {
      this.account.free(this.#words);
      this.#words = this.account.allocate(Int32Array, 2 * places);
    }
    this.#words.fill(0, 0, 2 * places);
    this.#places = places;
  }

  /** An operand's column that is not stored is the number of rows at the place. */
  cross(place: number, change: number, row: number): void {
    const leaf = this.#places + place;
    this.#words[leaf] += change;
    const read = (column: Column) => {
      const stored = this.columns.get(column);
      return stored ? scalarAt(stored, row) : this.#words[leaf];
    };
    for (const { states, args } of this.aggregates) {
      states.clear(NODES + leaf);
      if (this.#words[leaf] === 0) continue;
      const operands = args.map((arg) => vectorOf(arg.type, [evaluate(arg, read)]));
      states.update(Int32Array.of(NODES + leaf), operands, 1);
    }
    this.#outdateParent(leaf);
  }

  /** Puts the state of the whole tree into the slot of a batch's row. */
  *copyTo(slot: number): Resumable {
    for (const [done, node] of this.#stale.entries()) {
      this.#words[node] = 0;
      this.#merge(NODES + node, 2 * node, 2 * node + 1);
      this.#outdateParent(node);
      if (done % STEPS_PER_PAUSE === STEPS_PER_PAUSE - 1) yield 0;
    }
    this.#stale.length = 0;
    this.#merge(slot, 1);
  }

  #merge(slot: number, ...nodes: number[]): void {
    for (const { states } of this.aggregates) {
      states.clear(slot);
      for (const node of nodes) states.merge(slot, NODES + node);
    }
  }

  #outdateParent(node: number): void {
    const parent = node >> 1;
    if (parent === 0 || this.#words[parent]) return;
    this.#words[parent] = 1;
    this.#stale.push(parent);
  }
}
