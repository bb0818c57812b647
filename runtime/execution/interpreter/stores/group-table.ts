import type { Column } from '../../../../ir/expressions/expression.ts';
import { type GroupStore, storeColumns } from '../../../../ir/pipelines/stores.ts';
import { type Resumable, withoutPauses } from '../../../../ir/resumable.ts';
import { heapAllocator } from '../../../../storage/vectors/allocator.ts';
import { gather } from '../../../../storage/vectors/gather.ts';
import type { Rows, Vector } from '../../../../storage/vectors/vector.ts';
import { createStates } from '../accumulators/create.ts';
import type { States } from '../accumulators/states.ts';
import type { Account } from '../budget.ts';
import { Scratch } from '../scratch.ts';
import { ColumnBuffer } from './column-buffer.ts';
import { DenseIndex } from './dense-index.ts';
import { HashIndex } from './hash-index.ts';
import type { KeyNumbering } from './key-numbering.ts';
import { SortedIndex } from './sorted-index.ts';
import type { StoredRows } from './stored-rows.ts';

/** Groups in order of arrival. A group's number is its row among the keys, and its slot in each aggregate's states. */
export class GroupTable implements StoredRows {
  count: number;
  readonly #store: GroupStore;
  readonly #index: KeyNumbering;
  readonly #keys: readonly ColumnBuffer[];
  readonly #states: readonly States[];
  #finished: readonly Vector[] | undefined;

  constructor(store: GroupStore, account: Account) {
    const { layout, keys, aggregates } = store;
    this.count = layout === 'single' ? 1 : 0;
    this.#store = store;
    this.#index = indexFor(store, account);
    this.#keys = keys.map(({ type }) => new ColumnBuffer(type, account));
    this.#states = aggregates.map((aggregate) => createStates(aggregate, account));
    for (const states of this.#states) withoutPauses(states.reserve(this.count));
  }

  /** Folds rows into their groups. `args` has the operands of each aggregate. */
  *add(keys: readonly Vector[], args: readonly (readonly Vector[])[], scratch: Scratch): Resumable {
    if (this.#index.reserve) yield* this.#index.reserve(this.count + scratch.count);
    const groups = this.#index.insert(keys, scratch);
    if (this.#index.size > this.count) yield* this.#startGroups(keys, groups);
    for (const [i, states] of this.#states.entries()) states.update(groups, args[i], scratch.count);
  }

  *finish(): Resumable {
    this.#finished = yield* this.#vectors();
  }

  columns(): Map<Column, Vector> {
    // The store of a recursion is never finished.
    const vectors = this.#finished ?? withoutPauses(this.#vectors());
    return new Map(storeColumns(this.#store).map((column, at) => [column, vectors[at]]));
  }

  *contents(): Resumable<Rows> {
    return { count: this.count, vectors: this.#finished ?? (yield* this.#vectors()) };
  }

  *#vectors(): Resumable<Vector[]> {
    const vectors: Vector[] = [...this.#keys];
    for (const states of this.#states) vectors.push(...(yield* states.columns(heapAllocator(this.count))));
    return vectors;
  }

  /** Copies the keys of each new group from its first row. */
  *#startGroups(keys: readonly Vector[], groups: Int32Array): Resumable {
    const fresh = new Scratch(this.#index.size - this.count);
    const rows = firstRows(groups, this.count, fresh);
    for (const [i, buffer] of this.#keys.entries()) yield* buffer.append(gather(keys[i], rows, fresh), fresh.count);
    this.count += fresh.count;
    for (const states of this.#states) yield* states.reserve(this.count);
    fresh.release();
  }
}

/** The row in which each group from `first` on appears first. */
function firstRows(groups: Int32Array, first: number, fresh: Scratch): Int32Array {
  const rows = fresh.ints();
  for (let row = 0, found = 0; found < fresh.count; row++) if (groups[row] === first + found) rows[found++] = row;
  return rows;
}

function indexFor({ layout, keys }: GroupStore, account: Account): KeyNumbering {
  if (['single', 'array', 'bitmap'].includes(layout) && DenseIndex.suits(keys)) return new DenseIndex(keys, account);
  return layout === 'sorted' ? new SortedIndex(account) : new HashIndex(keys.length, account);
}
