import type { Pinnable } from '../../../../ir/formats/pinnable.ts';
import type { Range } from '../../../../ir/range.ts';
import { type Datum, lowerBound } from '../../../../ir/scalar.ts';
import type { EncodedSegment } from '../../../../ir/sources/row-group.ts';
import { marksAt, runAt } from '../../../../storage/internal/encodings/modules/run-bitmap.ts';
import { packedCodesOf } from '../../../../storage/internal/encodings/registry.ts';
import { BATCH_ROWS } from '../scratch.ts';

/**
 * A filter that runs on a segment's bit-packed codes, several times faster than it would on decoded values.
 * A code passes if it lies from `min` to `min + span` and has a 1 in `outcomes`.
 */
export interface PackedTest {
  readonly block: Pinnable;
  /** If the codes are those of runs, the offset of the bitmap that marks where runs start. */
  readonly runStarts: number | undefined;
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
  segment: EncodedSegment,
  range: Range,
  outcomes: Uint8Array = ALL_IN_RANGE,
): PackedTest | undefined {
  const codes = segment.nullCount === 0 ? packedCodesOf(segment.encoded) : undefined;
  if (!codes) return undefined;
  const { runStarts, firstBit, width, base, entries } = codes;
  const packed = { block: segment.block, runStarts, firstBit, width };
  if (entries) return { ...packed, ...byCode(entries, range, outcomes) };
  return { ...packed, min: Number(range.min - base), span: Number(range.max - range.min), outcomes };
}

/** The same test for the codes of a dictionary, whose entries ascend. */
function byCode(entries: ArrayLike<Datum>, range: Range, byValue: Uint8Array) {
  const min = lowerBound(entries, range.min);
  const count = lowerBound(entries, range.max + 1n) - min;
  if (byValue === ALL_IN_RANGE) return { min, span: count - 1, outcomes: byValue };
  const [outcomes, least] = [new Uint8Array(count + 1), Number(range.min)];
  for (let i = 0; i < count; i++) outcomes[i + 1] = byValue[Number(entries[min + i]) - least + 1];
  return { min, span: count - 1, outcomes };
}

/** Of `count` rows from `first` on, lists those that pass, counted from `first`. Returns how many. */
export function testRows(test: PackedTest, first: number, count: number, kept: Int32Array): number {
  test.block.read((view) => (test.runStarts === undefined ? markRows : markRuns)(test, view, first, count));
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

/** The same for runs: the place of the code moves on only at a marked row. `first` is a multiple of 32. */
function markRuns(test: PackedTest, view: DataView, first: number, count: number): void {
  const { outcomes, runStarts = 0 } = test;
  const [width, min, span, spread] = [test.width | 0, test.min | 0, test.span | 0, spreadOf(test)];
  const mask = (1 << width) - 1;
  let bit = (test.firstBit + (first > 0 ? runAt(view, runStarts, first - 1) : 0) * width) | 0;
  for (let start = 0; start < count; start += 32) {
    let bits = 0;
    for (let i = 0, starts = marksAt(view, runStarts, first + start); i < 32; i++, starts >>= 1) {
      bit = (bit + (width & (0 - (starts & 1)))) | 0;
      bits |= outcomes[placeOf((codeAt(view, bit) & mask) - min, span, spread)] << i;
    }
    marks[start >> 5] = bits;
  }
}

function narrowPicks(test: PackedTest, view: DataView, first: number, count: number, picks: Int32Array): number {
  const { outcomes } = test;
  const [width, min, span, spread] = [test.width | 0, test.min | 0, test.span | 0, spreadOf(test)];
  const mask = (1 << width) - 1;
  const { firstBit, runStarts } = test;
  let found = 0;
  for (let i = 0; i < count; i++) {
    const pick = picks[i];
    const place = runStarts === undefined ? first + pick : runAt(view, runStarts, first + pick);
    const code = codeAt(view, (firstBit + Math.imul(place, width)) | 0) & mask;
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
