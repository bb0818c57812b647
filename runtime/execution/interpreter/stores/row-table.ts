import type { Column } from '../../../../ir/expressions/expression.ts';
import type { RowStore } from '../../../../ir/pipelines/stores.ts';
import { compareInOrder } from '../../../../ir/plans/ordering.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import type { Scalar } from '../../../../ir/scalar.ts';
import { type Rows, type Vector, valueAt } from '../../../../storage/vectors/vector.ts';
import { ready } from '../../slices.ts';
import type { Account } from '../budget.ts';
import { BATCH_ROWS } from '../scratch.ts';
import { ColumnBuffer } from './column-buffer.ts';
import { type SortColumn, sortedOrder } from './sort.ts';
import type { StoredRows } from './stored-rows.ts';
import { windowPositions } from './window-positions.ts';

/** Collects rows and sorts them. Under a limit it sorts now and then on the way, and drops the rows past it. */
export class RowTable implements StoredRows {
  count = 0;
  /** False while some columns have been extended or sorted, and others not. */
  isIntact = true;
  readonly #store: RowStore;
  readonly #account: Account;
  readonly #buffers: readonly ColumnBuffer[];
  readonly #keys: readonly SortColumn[];
  readonly #limit: number;
  /** The first key of the last row within the limit. No row that sorts after it can be among the first. */
  #cutoff: Scalar | undefined;
  #positions = new Map<Column, Vector>();

  constructor(store: RowStore, account: Account) {
    this.#store = store;
    this.#account = account;
    this.#buffers = store.columns.map(({ type }) => new ColumnBuffer(type, account));
    this.#keys = store.order.map((key) => ({ ...key, vector: this.#buffers[store.columns.indexOf(key.column)] }));
    this.#limit = store.limit ?? Infinity;
  }

  /** How many more rows can make a difference. */
  get room(): number {
    return this.#keys.length > 0 && this.#limit > 0 ? Infinity : this.#limit - this.count;
  }

  get cutoff(): Scalar | undefined {
    return this.#cutoff;
  }

  /** Lists the rows whose first key gives them a chance to stay within the limit, and counts them. */
  findContenders(firstKey: Vector, count: number, kept: Int32Array): number {
    const cutoff = this.#cutoff;
    if (cutoff === undefined) return count;
    const [ordering] = this.#keys;
    let found = 0;
    for (let i = 0; i < count; i++) if (compareInOrder(valueAt(firstKey, i), cutoff, ordering) <= 0) kept[found++] = i;
    return found;
  }

  *append(columns: readonly Vector[], count: number): Resumable {
    const taken = Math.min(count, this.room);
    this.isIntact = false;
    for (const [i, buffer] of this.#buffers.entries()) yield* buffer.append(columns[i], taken);
    this.count += taken;
    this.isIntact = true;
    if (this.count < 2 * this.#limit + BATCH_ROWS / 4) return;
    yield* this.#sort();
    this.#cutoff = valueAt(this.#keys[0].vector, this.count - 1);
  }

  /** Forgets the rows that have been passed on. */
  clear(): void {
    for (const buffer of this.#buffers) buffer.free();
    this.count = 0;
  }

  *finish(): Resumable {
    if (this.#keys.length > 0) yield* this.#sort();
    const { window } = this.#store;
    if (!window) return;
    const [partitionKeys, orderKeys] = [
      this.#keys.slice(0, window.partitionKeys),
      this.#keys.slice(window.partitionKeys),
    ];
    this.#positions = yield* windowPositions(partitionKeys, orderKeys, this.count, window.positions, this.#account);
  }

  columns(): Map<Column, Vector> {
    const columns = new Map(this.#positions);
    for (const [i, column] of this.#store.columns.entries()) columns.set(column, this.#buffers[i]);
    return columns;
  }

  contents(): Resumable<Rows> {
    return ready({ count: this.count, vectors: this.#buffers });
  }

  *#sort(): Resumable {
    const order = yield* sortedOrder(this.#keys, this.count, this.#account);
    this.isIntact = false;
    this.count = Math.min(this.count, this.#limit);
    for (const buffer of this.#buffers) yield* buffer.rearrange(order, this.count);
    this.isIntact = true;
    this.#account.free(order);
  }
}
