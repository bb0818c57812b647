import type { Call, Column } from '../../ir/expressions/expression.ts';
import type { PrebuiltFunction } from '../../ir/prebuilt/function.ts';
import type { RecordLayout } from './record.ts';

/** The sites of a call whose preparation differs from row to row. Each thread has a hash table of them. */
export interface SiteTable {
  readonly call: Call;
  readonly prebuilt: PrebuiltFunction;
  /** The field for each value that `prepare` takes. One that is the same for all rows has none. */
  readonly keys: readonly (Column | undefined)[];
  readonly layout: RecordLayout;
}

/** The name of the import that adds an entry begins so. Such calls soon end, so a worker does not count them. */
export const PREPARING = 'prepare:';

export const SITE_BUCKET_BITS = 11;

/**
 * To ask for an entry, code sets `wanted` to a record of the keys, and `textBytes` to the room that their texts take.
 * The host answers in `added`, or sets `isFull`.
 */
export const SITE_TABLE = {
  added: 0,
  isFull: 4,
  textBytes: 8,
  bytes: 12,
  buckets: 16,
  wanted: 16 + (4 << SITE_BUCKET_BITS),
} as const;

/** `site` is 0 for keys that could not be prepared. The record of the keys is followed by their texts. */
export const SITE_ENTRY = { link: 0, site: 4, keys: 16 } as const;
