import type { Encoded } from '../../../ir/formats/encoded.ts';
import type { EncodedSegment } from '../../../ir/sources/row-group.ts';
import type { Family } from '../../../ir/types.ts';
import { packBits } from '../../kernels/integers.ts';
import { HeapBytes } from '../../memory/heap-bytes.ts';
import type { Memory } from '../../memory/memory.ts';
import { StoredDictionary } from '../encodings/dictionary-entries.ts';
import { widthOf } from '../encodings/modules/bit-fields.ts';
import type { Sequence } from '../encodings/sequence.ts';
import { findCoding } from '../encodings/sequences/find-coding.ts';
import type { Segment } from '../segment.ts';
import { readValidity } from '../segments/reader.ts';
import { storedSequence } from '../segments/stored-sequence.ts';

/** Distinct values in ascending order. Segments that share a dictionary share this object. */
export type Entries = StoredDictionary | Sequence;

export const entriesIn = (parts: readonly Entries[]): number => parts.reduce((sum, { count }) => sum + count, 0);

/** A segment as entries, and as the codes that stand for them. */
export interface CodedSegment extends Omit<EncodedSegment, 'encoded' | 'range'> {
  readonly entries: Entries;
  readonly codes: Encoded;
}

/** The segment's own dictionary and codes, if it has them. */
export function storedCodes({ block, encoded, rows, nullCount, validity }: Segment): CodedSegment | undefined {
  if (encoded.kind !== 'dict' || !(encoded.dictionary instanceof StoredDictionary)) return undefined;
  return { block, rows, nullCount, validity, entries: encoded.dictionary, codes: encoded.codes };
}

const known = new WeakMap<Segment, CodedSegment | undefined>();

/** Codes for a segment that has none, which last as long as it does. Only a NaN with unusual bits can have no code. */
export function codesOnTheFly(memory: Memory, segment: Segment, family: Family): CodedSegment | undefined {
  if (!known.has(segment)) known.set(segment, coded(memory, segment, family));
  return known.get(segment);
}

function coded(memory: Memory, segment: Segment, family: Family): CodedSegment | undefined {
  const coding = findCoding(storedSequence(segment, family), Infinity);
  if (!coding) return undefined;
  const { rows, nullCount } = segment;
  const bitmap = readValidity(segment);
  const width = widthOf(coding.entries.count - 1);
  const packed = packBits(coding.codes, width);
  return {
    block: new HeapBytes(memory, bitmap ? [packed, bitmap] : [packed]),
    rows,
    nullCount,
    validity: bitmap && packed.length,
    entries: coding.entries,
    codes: { kind: 'bitpack', width, offset: 0 },
  };
}
