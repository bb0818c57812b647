import { columnDomain } from '../../ir/expressions/domain.ts';
import type { Column } from '../../ir/expressions/expression.ts';
import {
  type GroupStore,
  type JoinStore,
  type RowStore,
  type Store,
  type StoredAggregate,
  storeColumns,
} from '../../ir/pipelines/stores.ts';
import { sizeOf } from '../../ir/range.ts';
import { BIGINT, BOOLEAN, boundsOf, INTEGER, type SqlType } from '../../ir/types.ts';
import { columnElement, RecordLayout } from './record.ts';

/**
 * Offsets in the header through which one thread's code reaches a store. All fields are 32 bits wide, but for the
 * 64-bit key bounds.
 */
export const HEADER = {
  /** The address of the records, and how many bytes of them are in use and available. */
  records: 0,
  used: 4,
  capacity: 8,
  /** The address of the directory, and the shift that turns a hash into an index into it. */
  directory: 12,
  directoryShift: 16,
  /** The address of a join's key set, and for a Bloom filter the shift that picks its word. */
  keySet: 20,
  keySetShift: 24,
  /** The last record of a top-N so far, which a new row has to beat; 0 until there are N. */
  threshold: 28,
  /** The bounds of the first key of a join, if it is exact. */
  minKey: 32,
  maxKey: 40,
  /** The address of a partitioned grouping's pool of pages. */
  pool: 48,
} as const;

export const HEADER_BYTES = 52;

/** An entry of a grouping's directory is a hash with its low bit set, or 0, and then the offset of a record. */
export const GROUP_ENTRY_BYTES = 8;

/** A column that generated code keeps for itself. */
export const hidden = (name: string, type: SqlType): Column => ({
  name,
  type,
  domain: { nullable: false, range: boundsOf(type) },
});

/** In a join's record: the address of the next record in its chain, and the hash of its keys. */
export const NEXT = hidden('next', INTEGER);
export const HASH = hidden('hash', INTEGER);

/** In a record that is sorted by text: a number that sorts like the text's first bytes, and saves looking them up. */
export const PREFIX = hidden('prefix', BIGINT);

export const hasPrefix = ({ order: [key] }: RowStore): boolean =>
  key !== undefined && columnElement(key.column) === 'text';

function workingField({ accumulator, columns: [column] }: StoredAggregate): Column | undefined {
  if (accumulator.update === 'concat') return hidden('room', INTEGER);
  const mayLookFilled = accumulator.state[0].initial === null && !columnDomain(column).nullable;
  return mayLookFilled ? hidden('seen', BOOLEAN) : undefined;
}

const workingColumns = new WeakMap<Column, Column | undefined>();

/**
 * The field that generated code keeps beside a state, if any: the size of `concat`'s buffer, or a flag for a choice
 * whose column has no NULL to start from. It is 0 until the state has a row.
 */
export function workingColumn(aggregate: StoredAggregate): Column | undefined {
  const [owner] = aggregate.columns;
  if (!workingColumns.has(owner)) workingColumns.set(owner, workingField(aggregate));
  return workingColumns.get(owner);
}

export const stateFields = (aggregates: readonly StoredAggregate[]): Column[] =>
  aggregates.flatMap((aggregate) => aggregate.columns.concat(workingColumn(aggregate) ?? []));

/** How many values an exact key can take. Where a key indexes an array, one more slot stands for all others and NULL. */
export const spanOf = (key: Column): number => Number(sizeOf(columnDomain(key).range));

export const slotsOfKey = (key: Column): number => spanOf(key) + Number(columnDomain(key).nullable);

/** The length of a grouping's array or bitmap, or 1 for a `single` one. */
export const slotsOf = (store: GroupStore): number => store.keys.reduce((slots, key) => slots * slotsOfKey(key), 1);

/** Whether the store's rows hang in chains from a directory. */
export const isChained = ({ layout }: JoinStore): boolean => layout !== 'set' && layout !== 'array';

/** The 32-bit words of a key set that is indexed by slot. */
export const keySetWords = ({ keys, keySet }: JoinStore): number =>
  Math.ceil((spanOf(keys[0]) + 1) / (keySet === 'bytes' ? 4 : 32));

/** Whether the header holds the bounds of the first key, for scans to skip rows by. */
export function tracksKeyBounds({ keySet, keys: [key], nullsMatch }: JoinStore): boolean {
  return keySet !== undefined && !nullsMatch[0] && ['i32', 'i64'].includes(columnElement(key));
}

/** Whether a group's record holds its hash, which would be dear to compute again. */
export const keepsHash = ({ layout, keys }: GroupStore): boolean =>
  layout === 'partitioned' && keys.some((key) => columnElement(key) === 'text');

function fieldsOf(store: Store): readonly Column[] {
  const columns = storeColumns(store);
  if (store.kind === 'groups')
    return [...store.keys, ...stateFields(store.aggregates), ...(keepsHash(store) ? [HASH] : [])];
  if (store.kind === 'rows') return hasPrefix(store) ? [...columns, PREFIX] : columns;
  if (!isChained(store)) return columns;
  return store.layout === 'hash' ? [...columns, ...store.keys, NEXT, HASH] : [...columns, ...store.keys, NEXT];
}

/** The fields that are all set when a record is made, and never again. */
function writtenOnce(store: Store): readonly Column[] {
  if (store.kind !== 'join') return store.kind === 'rows' ? store.columns : store.keys;
  return isChained(store) ? [...store.keys, ...store.payload] : store.payload;
}

const layouts = new WeakMap<Store, RecordLayout>();

export function layoutOf(store: Store): RecordLayout {
  const layout = layouts.get(store) ?? new RecordLayout(fieldsOf(store), store.format, writtenOnce(store));
  layouts.set(store, layout);
  return layout;
}
