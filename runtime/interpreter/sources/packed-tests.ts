import type { Range } from '../../../ir/range.ts';
import { MAX_NARROW_WIDTH } from '../../../storage/encodings/bit-packing.ts';
import type { BitPacked } from '../../../storage/encodings/encoded.ts';
import type { Segment } from '../../../storage/segment.ts';
import type { KeySet } from '../stores/key-set.ts';

/**
 * Tests the rows `first + picks[i]` of a segment on their packed codes, and lists the picks that pass in `kept`,
 * which may be the same array. Unpacking and testing in one loop takes half the time of decoding first.
 */
export type PackedTest = (first: number, picks: Int32Array, count: number, kept: Int32Array) => number;

/** A segment with no NULL, whose values are `base` plus a code that one 32-bit load fetches. */
export interface PackedSegment {
  readonly block: Segment['block'];
  readonly base: bigint;
  readonly codes: BitPacked;
}

/** The segment as a packed one, if it is that. */
export function asPacked({ block, encoded, nullCount }: Segment): PackedSegment | undefined {
  const [base, codes] = encoded.kind === 'for' ? [encoded.base, encoded.offsets] : [0n, encoded];
  const suits = nullCount === 0 && codes.kind === 'bitpack' && codes.width <= MAX_NARROW_WIDTH;
  return suits ? { block, base, codes } : undefined;
}

// In these loops, `(x | y) >> 31` is -1 if either is negative, and else 0.

/** Passes the values within bounds, which must lie within the segment's range. */
export function packedRangeTest({ block, base, codes }: PackedSegment, bounds: Range): PackedTest {
  const [min, max] = [Number(bounds.min - base), Number(bounds.max - base)];
  return (first, picks, count, kept) =>
    block.read((view) => findWithin(view, bitOf(codes, first), codes.width, picks, count, kept, min, max));
}

/** Passes the values in a key set, whose range must overlap the segment's. */
export function packedKeyTest({ block, base, codes }: PackedSegment, { range, present }: KeySet): PackedTest {
  const shift = Number(base - BigInt(range.min)) + 1;
  return (first, picks, count, kept) =>
    block.read((view) => findPresent(view, bitOf(codes, first), codes.width, picks, count, kept, shift, present));
}

const bitOf = ({ offset, width }: BitPacked, row: number): number => 8 * offset + row * width;

function findWithin(
  view: DataView,
  firstBit: number,
  width: number,
  picks: Int32Array,
  count: number,
  kept: Int32Array,
  min: number,
  max: number,
): number {
  const [mask, start, low, high] = [(1 << width) - 1, firstBit | 0, min | 0, max | 0];
  let found = 0;
  for (let i = 0; i < count; i++) {
    const pick = picks[i];
    const bit = (start + Math.imul(pick, width)) | 0;
    const code = (view.getInt32(bit >> 3, true) >> (bit & 7)) & mask;
    kept[found] = pick;
    found = (found + 1 + (((code - low) | (high - code)) >> 31)) | 0;
  }
  return found;
}

function findPresent(
  view: DataView,
  firstBit: number,
  width: number,
  picks: Int32Array,
  count: number,
  kept: Int32Array,
  shift: number,
  present: Uint8Array,
): number {
  const [mask, start, offset, last] = [(1 << width) - 1, firstBit | 0, shift | 0, (present.length - 1) | 0];
  let found = 0;
  for (let i = 0; i < count; i++) {
    const pick = picks[i];
    const bit = (start + Math.imul(pick, width)) | 0;
    const place = (((view.getInt32(bit >> 3, true) >> (bit & 7)) & mask) + offset) | 0;
    kept[found] = pick;
    found = (found + present[place & ~((place | (last - place)) >> 31)]) | 0;
  }
  return found;
}
