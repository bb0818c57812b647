import { isNestedCoded } from '../../ir/formats/nested.ts';
import type { Scalar } from '../../ir/scalar.ts';
import type { EncodedSegment } from '../../ir/sources/row-group.ts';
import type { Block } from '../memory/block.ts';
import { StoredDictionary } from './encodings/dictionary-entries.ts';
import type { Extremes } from './statistics/extremes.ts';
import type { Sketch } from './statistics/sketch.ts';

/** A segment of a stored table, which is immutable. */
export interface Segment extends EncodedSegment {
  readonly block: Block;
  /** An exact column that has no NULL and never descends. */
  readonly sorted: boolean;
  /** It is proven that no two rows have the same value. */
  readonly unique: boolean;
  readonly sketch: Sketch;
  readonly extremes?: Extremes;
  /** The values in a few of its rows: see `segment-sample.ts`. */
  readonly sample?: readonly Scalar[];
  /** The bytes of UTF-8 in a text column. */
  readonly textBytes?: number;
  /** It is proven that each text of a VARCHAR column is JSON. */
  readonly holdsJson?: boolean;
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

/** The children of a stored segment are stored too. */
export const childrenOf = ({ encoded }: Segment): readonly Segment[] =>
  isNestedCoded(encoded) ? (encoded.children as readonly Segment[]) : [];

/** The piece of a list whose formats the next ones keep to: its last full one, if it has any. */
export const modelPieceOf = (list: Segment): Segment | undefined => childrenOf(list).slice(1).slice(-2)[0];

/** The blocks that a group needs. A shared dictionary is listed for each segment that uses it. */
export function blocksOf({ segments, live }: Pick<RowGroup, 'segments' | 'live'>): Block[] {
  const blocks = live ? [live] : [];
  for (const segment of segments) {
    const { block, encoded } = segment;
    blocks.push(block);
    if (isNestedCoded(encoded)) blocks.push(...blocksOf({ segments: childrenOf(segment), live: undefined }));
    if ('dictionary' in encoded && encoded.dictionary instanceof StoredDictionary)
      blocks.push(...encoded.dictionary.blocks);
  }
  return blocks;
}
