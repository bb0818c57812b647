import { ref } from '../expressions/build.ts';
import type { Column, Expr } from '../expressions/expression.ts';
import { type Accumulator, merging } from '../plans/accumulator.ts';
import { stateColumns } from '../plans/aggregation.ts';
import type { Ordering } from '../plans/plan.ts';
import type { WindowPositions } from '../plans/window.ts';
import type { SqlType } from '../types.ts';
import type { StoreFormat } from './store-format.ts';
import type { Transform } from './transforms.ts';

/**
 * The state of a pipeline breaker: one or more pipelines fill a store, a `finish` step completes it, and later
 * pipelines read or probe it. Its `layout` and `format` are the planner's advice on how to hold it, and
 * never change its rows.
 */
export type Store = RowStore | JoinStore | GroupStore;

interface AnyStore {
  readonly name: string;
  readonly format: StoreFormat;
  /** It is expected to outgrow the cache, and so is worth more code: a radix sort, or probes that fetch ahead. */
  readonly isLarge?: boolean;
  /** Text that is not copied in, because it lies in an earlier join's store, whose text lasts until the query ends. */
  readonly borrowed?: readonly Column[];
}

export interface StoredKey extends Ordering {
  readonly column: Column;
}

/** Rows in order of arrival, or stably sorted by `order`. */
export interface RowStore extends AnyStore {
  readonly kind: 'rows';
  readonly columns: readonly Column[];
  readonly order: readonly StoredKey[];
  /** Only the first rows in that order are kept. With no order, pipelines may stop once it is full. */
  readonly limit?: number;
  /** Finishing adds these positions. The first `partitionKeys` keys of `order` delimit the partitions. */
  readonly window?: { readonly partitionKeys: number; readonly positions: StoredPositions };
  /** The rows are on their way into a table, so each column is encoded as it is written. Nothing reads such a store. */
  readonly transforms?: readonly Transform[];
  /**
   * The encoded rows go to this many sets of buffers. The sink's last value picks one, and in its place the last column
   * gets the row's number among all that its thread has written, from which their order across threads follows.
   */
  readonly partitions?: number;
  readonly partitionLimit?: PartitionLimit;
}

/** Nothing depends on a row that has `rows` others before it in its partition, so a window's store may leave it out. */
export interface PartitionLimit {
  readonly rows: number;
  /** Its peers do not count as before it. */
  readonly withTies: boolean;
  /** Rows that are each other's peers count as one. */
  readonly isDense: boolean;
  /** This many bits index a hash table with room for the partitions that are expected. */
  readonly slotBits: number;
}

/** A window's positions. Those of the peers are left out together, if nothing reads any. */
export type StoredPositions = WindowPositions | Pick<WindowPositions, 'row' | 'size'>;

/**
 * The build side of a join. With no keys, every row matches.
 *
 * - `set`: only `keySet` exists; there is no payload and nobody counts duplicates.
 * - `array`: keys are unique, and each row lies at its key's position.
 * - `direct`: a directory indexed by key leads to chains of rows.
 * - `ranked`: the directory is indexed by the key's place among those in `keySet`, so gaps take no room.
 * - `hash`: the directory is indexed by a hash of the keys.
 *
 * All but `hash` have one exact key, and span the range of its domain.
 */
export interface JoinStore extends AnyStore {
  readonly kind: 'join';
  readonly layout: 'set' | 'array' | 'direct' | 'ranked' | 'hash';
  readonly keys: readonly Column[];
  /** For each key, whether NULL matches NULL. Otherwise a row with a NULL there matches nothing. */
  readonly nullsMatch: readonly boolean[];
  readonly payload: readonly Column[];
  /** A compact record of the keys present: a byte or a bit for each value of one exact key, or a Bloom filter. */
  readonly keySet?: 'bytes' | 'bits' | 'bloom';
  /** Probes set this BOOLEAN in each row that they match. Such a store keeps all rows, and is read afterwards. */
  readonly matched?: Column;
}

export interface StoredAggregate {
  readonly accumulator: Accumulator;
  /** Its state. */
  readonly columns: readonly Column[];
  readonly operandTypes: readonly SqlType[];
  /** An exact sum that the statistics cannot keep within its type. */
  readonly mayOverflow: boolean;
}

/** An aggregate together with its operands. */
export type FedAggregate = StoredAggregate & { readonly args: readonly Expr[] };

/** The aggregate that takes in another state of the same columns. */
export const mergerOf = (aggregate: StoredAggregate): FedAggregate => ({
  ...aggregate,
  accumulator: merging(aggregate.accumulator),
  operandTypes: aggregate.columns.map(({ type }) => type),
  args: aggregate.columns.map(ref),
});

/**
 * One row for each distinct combination of keys, where NULL equals NULL, NaN equals NaN and -0 equals 0.
 *
 * - `single`: there are no keys, and always one row.
 * - `array`: the keys are exact, and their domains are small enough to index an array together.
 * - `bitmap`: there are no aggregates, so a bit at that index is enough to tell which keys are new.
 * - `sorted`: equal keys arrive together, so a row belongs to the latest group or starts a new one.
 * - `hash`: groups lie in order of arrival, behind a hash directory.
 * - `partitioned`: that would be far larger than the cache, so rows are split by their hashes first.
 */
export interface GroupStore extends AnyStore {
  readonly kind: 'groups';
  readonly layout: 'single' | 'array' | 'bitmap' | 'sorted' | 'hash' | 'partitioned';
  readonly keys: readonly Column[];
  readonly aggregates: readonly StoredAggregate[];
  /** In an array, the aggregate that counts all rows, and so tells which slots are in use. */
  readonly rowCount?: Column;
  /** The estimate by which room is made ahead. No code depends on it. */
  readonly expectedGroups?: number;
}

/** The columns that reading a store yields. */
export function storeColumns(store: Store): readonly Column[] {
  switch (store.kind) {
    case 'rows':
      return store.window ? [...store.columns, ...Object.values(store.window.positions)] : store.columns;
    case 'join':
      return store.matched ? [...store.payload, store.matched] : store.payload;
    case 'groups':
      return [...store.keys, ...stateColumns(store.aggregates)];
  }
}
