import type { Range } from '../ir/range.ts';
import type { Block } from './block.ts';
import type { Encoded } from './encodings/encoded.ts';

/** One column of one row group, compressed and immutable. */
export interface Segment {
  readonly block: Block;
  readonly encoded: Encoded;
  readonly rows: number;
  readonly nullCount: number;
  /** The offset in the block of a bitmap with a 1 for each row that is not NULL; absent if all are. */
  readonly validity: number | undefined;
  /** The least and greatest value of an exact column; absent if all are NULL. */
  readonly range: Range | undefined;
}

export interface RowGroup {
  /** Counts deleted rows too. */
  readonly rows: number;
  readonly segments: readonly Segment[];
  /** A bitmap with a 1 for each row that is not deleted; absent if none is. */
  readonly live: Block | undefined;
}
