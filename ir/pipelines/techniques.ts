import type { StoreFormat } from './store-format.ts';

/** What can be switched off, to see what it is worth. No choice here changes a result. */
export interface Techniques {
  /** Scans filter and hand on packed codes. Otherwise they first decode each vector of every column. */
  readonly codes: boolean;
  /** Rows that are alike, in runs, are filtered, joined and aggregated once for all. */
  readonly runs: boolean;
  /** A join finds dense integer keys by their position. Otherwise all joins hash. */
  readonly invisibleJoin: boolean;
  /** A join that hashes hands a Bloom filter to the scan on its probe side. */
  readonly bloomFilters: boolean;
  /** The format of all stores, or `auto` for the cost model's choice. */
  readonly intermediates: StoreFormat | 'auto';
  /** A store that is expected to get this many rows counts as large: its records begin to leave the cache. */
  readonly largeRows: number;
}

export const ALL_TECHNIQUES: Techniques = {
  codes: true,
  runs: true,
  invisibleJoin: true,
  bloomFilters: true,
  intermediates: 'auto',
  largeRows: 2 ** 15,
};
