import type { Column } from '../../ir/expressions/expression.ts';
import type { GroupStore } from '../../ir/pipelines/stores.ts';
import { columnElement } from './record.ts';
import { layoutOf } from './store-layout.ts';

/**
 * One thread's share of a partitioned grouping. Each partition is a chain of pages, and an entry in a page is a record
 * followed by the text of its keys. So all that a partition needs lies together, and no record moves while rows come.
 *
 *     pool: free, next, end │ partition 0 │ partition 1 │ …
 *                                  │ first
 *                                  ▼
 *                           page: following, end │ record text │ record text │ …  ──▶ page ──▶ page
 */
export const POOL = {
  /** A chain of pages that have been given back, and the range from which new ones are cut. */
  free: 0,
  next: 4,
  end: 8,
  /** The bits of a hash that are the offset of its partition. */
  partitionMask: 12,
  /** How many more pages it has handed out than it has got back, from any pool. */
  taken: 16,
  partitions: 32,
} as const;

/** The room that is left in the latest page, the first page, and the number of entries. */
export const PARTITION = { next: 0, end: 4, first: 8, count: 12 } as const;
export const PARTITION_BYTES = 16;

export const PAGE = { following: 0, end: 4, entries: 8 } as const;

/** Text is copied 16 bytes at a time, so this much stays free at the end of a page. */
export const PAGE_SLACK = 16;

const [MIN_PAGE_BYTES, MIN_RECORDS_IN_PAGE] = [4096, 16];

export const pageBytesOf = (store: GroupStore): number =>
  MIN_PAGE_BYTES * Math.ceil((MIN_RECORDS_IN_PAGE * layoutOf(store).size) / MIN_PAGE_BYTES);

/** The keys whose text follows the record. */
export const inlineKeysOf = ({ keys, borrowed }: GroupStore): Column[] =>
  keys.filter((key) => columnElement(key) === 'text' && !borrowed?.includes(key));

/** Longer text lies in the store's arena, so that an entry's text takes half a page at most. */
export const maxInlineBytesOf = (store: GroupStore): number =>
  Math.floor(pageBytesOf(store) / 2 / inlineKeysOf(store).length);

/** The bits of the directory in which a partition is merged, which is then under half full. */
export const mergingBitsFor = (entries: number): number => 32 - Math.clz32(2 * entries);
