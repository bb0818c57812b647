import type { Column } from '../../../../ir/expressions/expression.ts';
import type { StoreSource } from '../../../../ir/pipelines/program.ts';
import type { GroupStore, JoinStore, RowStore, Store } from '../../../../ir/pipelines/stores.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import type { Rows, Vector } from '../../../../storage/vectors/vector.ts';
import { Account, type Budget } from '../budget.ts';
import { GroupTable } from './group-table.ts';
import { JoinTable } from './join-table.ts';
import { RowTable } from './row-table.ts';
import type { StoredRows } from './stored-rows.ts';

/** The rows of some columns from `start` to before `end`. */
export interface StoredRange {
  readonly columns: ReadonlyMap<Column, Vector>;
  readonly start: number;
  readonly end: number;
}

/** The contents of a program's stores. Each starts out empty when it is first asked for. */
export class Stores {
  readonly #budget: Budget;
  readonly #accounts = new Map<Store, Account>();
  readonly #rows = new Map<Store, RowTable>();
  readonly #joins = new Map<Store, JoinTable>();
  readonly #groups = new Map<Store, GroupTable>();
  /** For the store of a `repeat`, the rows that the previous round added. */
  readonly #recent = new Map<Store, Omit<StoredRange, 'columns'>>();

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  rows(store: RowStore): RowTable {
    return this.#rows.get(store) ?? this.#create(store, this.#rows, RowTable);
  }

  join(store: JoinStore): JoinTable {
    return this.#joins.get(store) ?? this.#create(store, this.#joins, JoinTable);
  }

  groups(store: GroupStore): GroupTable {
    return this.#groups.get(store) ?? this.#create(store, this.#groups, GroupTable);
  }

  any(store: Store): StoredRows {
    if (store.kind === 'rows') return this.rows(store);
    return store.kind === 'join' ? this.join(store) : this.groups(store);
  }

  /** The stores that have been asked for, and not emptied since. */
  held(): Store[] {
    return [...this.#rows.keys(), ...this.#joins.keys(), ...this.#groups.keys()];
  }

  read({ store, skip, recent }: StoreSource): StoredRange {
    const table = this.any(store);
    const { start, end } = (recent && this.#recent.get(store)) || { start: 0, end: table.count };
    return { columns: table.columns(), start: Math.min(start + skip, end), end };
  }

  /** Makes the rows that no round has read the recent ones, and tells whether there are any. */
  startRound(store: Store): boolean {
    const start = this.#recent.get(store)?.end ?? 0;
    const end = this.any(store).count;
    this.#recent.set(store, { start, end });
    return start < end;
  }

  /** Where a store's memory is charged, and that of whatever is built over it. */
  account(store: Store): Account {
    const account = this.#accounts.get(store) ?? new Account(this.#budget);
    this.#accounts.set(store, account);
    return account;
  }

  /** Gives up a store's contents for good. */
  take(store: Store): Resumable<Rows> {
    const table = this.any(store);
    this.empty(store);
    return table.contents();
  }

  empty(store: Store): void {
    this.#accounts.get(store)?.close();
    for (const tables of [this.#rows, this.#joins, this.#groups, this.#recent]) tables.delete(store);
  }

  #create<S extends Store, T>(store: S, tables: Map<Store, T>, kind: new (store: S, account: Account) => T): T {
    const table = new kind(store, this.account(store));
    tables.set(store, table);
    return table;
  }
}
