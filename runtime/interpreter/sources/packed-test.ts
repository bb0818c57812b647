import type { Range } from '../../../ir/range.ts';
import type { Block } from '../../../storage/block.ts';
import { MAX_NARROW_WIDTH } from '../../../storage/encodings/modules/bit-fields.ts';
import type { Segment } from '../../../storage/segment.ts';
import { BATCH_ROWS } from '../scratch.ts';

/**
 * A filter that runs on a segment's bit-packed codes, several times faster than it would on decoded values.
 * A code passes if it lies from `min` to `min + span` and has a 1 in `outcomes`.
 */
export interface PackedTest {
  readonly block: Block;
  readonly firstBit: number;
  readonly width: number;
  readonly min: number;
  readonly span: number;
  /** A 0 for the codes out of range, then a byte for each code in range, or one byte for them all. */
  readonly outcomes: Uint8Array;
}

const ALL_IN_RANGE = Uint8Array.of(0, 1);

/** Tests for values in a narrow range that overlaps the segment's, if it has no NULL and its format allows. */
export function packedTest(
  segment: Segment,
  range: Range,
  outcomes: Uint8Array = ALL_IN_RANGE,
): PackedTest | undefined {
  const { block, encoded, nullCount } = segment;
  const [base, codes] = encoded.kind === 'for' ? [BigInt(encoded.parameter), encoded.codes] : [0n, encoded];
  if (nullCount > 0 || codes?.kind !== 'bitpack' || codes.width > MAX_NARROW_WIDTH) return undefined;
  const [min, span] = [Number(range.min - base), Number(range.max - range.min)];
  return { block, firstBit: 8 * codes.offset, width: codes.width, min, span, outcomes };
}

/** Of `count` rows from `first` on, lists those that pass, counted from `first`. Returns how many. */
export function testRows(test: PackedTest, first: number, count: number, kept: Int32Array): number {
  test.block.read((view) => markRows(test, view, first, count));
  let found = 0;
  for (let start = 0; start < count; start += 32) {
    for (let bits = marks[start >> 5]; bits !== 0; bits &= (bits - 1) | 0) {
      kept[found++] = start + 31 - Math.clz32(bits & -bits);
    }
  }
  while (found > 0 && kept[found - 1] >= count) found--;
  return found;
}

/** Of the rows `first + picks[i]`, keeps those that pass in `picks`. Returns how many. */
export function testPicks(test: PackedTest, first: number, count: number, picks: Int32Array): number {
  return test.block.read((view) => narrowPicks(test, view, first, count, picks));
}

/** A bit for each row of the batch that is being tested. */
const marks = new Int32Array(BATCH_ROWS / 32);

/** Runs on into the segment's padding. Gathering 32 outcomes in a register spares the loop all its stores. */
function markRows(test: PackedTest, view: DataView, first: number, count: number): void {
  const { outcomes } = test;
  const [width, min, span, spread] = [test.width | 0, test.min | 0, test.span | 0, spreadOf(test)];
  const mask = (1 << width) - 1;
  for (let start = 0, bit = (test.firstBit + first * width) | 0; start < count; start += 32) {
    let bits = 0;
    for (let i = 0; i < 32; i++, bit = (bit + width) | 0) {
      bits |= outcomes[placeOf((codeAt(view, bit) & mask) - min, span, spread)] << i;
    }
    marks[start >> 5] = bits;
  }
}

function narrowPicks(test: PackedTest, view: DataView, first: number, count: number, picks: Int32Array): number {
  const { outcomes } = test;
  const [width, min, span, spread] = [test.width | 0, test.min | 0, test.span | 0, spreadOf(test)];
  const mask = (1 << width) - 1;
  const firstBit = (test.firstBit + first * width) | 0;
  let found = 0;
  for (let i = 0; i < count; i++) {
    const pick = picks[i];
    const code = codeAt(view, (firstBit + Math.imul(pick, width)) | 0) & mask;
    picks[found] = pick;
    found = (found + outcomes[placeOf(code - min, span, spread)]) | 0;
  }
  return found;
}

/** The code that starts at a bit, with those after it in the higher bits. */
function codeAt(view: DataView, bit: number): number {
  return view.getInt32(bit >> 3, true) >> (bit & 7);
}

/** All ones if each code has its own outcome, and 0 if they share one. */
function spreadOf({ outcomes }: PackedTest): number {
  return outcomes === ALL_IN_RANGE ? 0 : -1;
}

/** Where a code's outcome lies, found without a branch: out of range, `offset` or `span - offset` is negative. */
function placeOf(offset: number, span: number, spread: number): number {
  return ((offset & spread) + 1) & ~((offset | (span - offset)) >> 31);
}
