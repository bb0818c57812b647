import type { ColumnDefinition } from '../../../ir/catalog.ts';
import { familyOf } from '../../../ir/types.ts';
import type { BlockScope } from '../../memory/block.ts';
import type { EncodingProposal } from '../encodings/encoding.ts';
import { rowRange } from '../encodings/selection.ts';
import type { Segment } from '../segment.ts';
import { encodeSegment, isSplit } from './encode.ts';
import { proposalFor } from './proposal.ts';
import { readNulls, readValidity } from './reader.ts';
import { storedSequence } from './stored-sequence.ts';
import { SegmentTarget } from './target.ts';

/** The segment with its values held as proposed. Its NULLs and its statistics carry over. */
export function rewriteSegment(segment: Segment, proposal: EncodingProposal, blocks: BlockScope): Segment {
  const target = new SegmentTarget(blocks);
  const encoded = proposal.write(target);
  const bitmap = readValidity(segment);
  const validity = bitmap && target.append(bitmap);
  return { ...segment, block: target.finish(), encoded, validity };
}

/** The segment in the format that its column now asks for, by a direct transformation. */
export function transformSegment(
  column: ColumnDefinition,
  segment: Segment,
  previous: Segment | undefined,
  blocks: BlockScope,
): Segment {
  const { rows, nullCount } = segment;
  const nulls = new Uint8Array(nullCount > 0 ? rows : 0);
  readNulls(segment, rowRange(0, nulls.length), nulls);
  const sequence = storedSequence(segment, familyOf(column.type));
  if (isSplit(column))
    return encodeSegment(column, { sequence, nulls, nullCount, textBytes: segment.textBytes }, previous, blocks);
  return rewriteSegment(segment, proposalFor(column, { sequence, nulls, nullCount }, previous), blocks);
}
