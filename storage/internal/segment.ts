import type { Encoded } from '../../ir/formats/encoded.ts';
import type { Range } from '../../ir/range.ts';
import type { Block } from '../memory/block.ts';
import { StoredDictionary } from './encodings/dictionary-entries.ts';
import type { Sketch } from './statistics/sketch.ts';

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
  /** An exact column that has no NULL and never descends. */
  readonly sorted: boolean;
  /** It is proven that no two rows have the same value. */
  readonly unique: boolean;
  readonly sketch: Sketch;
  /** The bytes of UTF-8 in a text column. */
  readonly textBytes?: number;
}

export interface RowGroup {
  /** Counts deleted rows too. */
  readonly rows: number;
  readonly segments: readonly Segment[];
  /** A bitmap with a 1 for each row that is not deleted; absent if none is. */
  readonly live: Block | undefined;
  readonly liveCount: number;
  /** The group had no room for another row when it was made, so it is never merged. */
  readonly full: boolean;
}

/** The blocks that a group needs. A shared dictionary is listed for each segment that uses it. */
export function blocksOf({ segments, live }: Pick<RowGroup, 'segments' | 'live'>): Block[] {
  const blocks = live ? [live] : [];
  for (const { block, encoded } of segments) {
    blocks.push(block);
    if ('dictionary' in encoded && encoded.dictionary instanceof StoredDictionary)
      blocks.push(encoded.dictionary.block);
  }
  return blocks;
}
