import { mix } from '../../hash.ts';
import { sketchNumbers } from '../../kernels/summaries.ts';
import { sketchTexts } from '../../kernels/values.ts';
import { temporary } from '../../memory/arena.ts';
import { type Coding, type Texts, windowsOf } from '../encodings/sequence.ts';
import { findCoding, knownCoding } from '../encodings/sequences/find-coding.ts';
import { type Limbs, readSafeIntegers } from '../encodings/sequences/limbs.ts';
import type { ColumnValues } from '../segments/column-builder.ts';
import { type Sketch, sketchOf } from './sketch.ts';

/** Among so few possible integers, listing those that occur is quicker than hashing each row. */
const NARROW_RANGE = 256;

/** The sketch of a segment's values. Repeats add nothing to it, so the distinct values serve where they are known. */
export function sketchOfColumn({ sequence, nulls, nullCount }: ColumnValues): Sketch {
  if (nullCount === sequence.count) return new Uint8Array(0);
  const isNarrow = sequence.kind === 'integers' && sequence.max - sequence.min < Math.min(NARROW_RANGE, sequence.count);
  const coding = isNarrow ? findCoding(sequence, Infinity) : knownCoding(sequence);
  const values = coding?.entries ?? sequence;
  if (values.kind === 'wide') return sketchOf(sketchNumbers([standIns(values.limbs())]));
  if (values.kind !== 'texts') return sketchOf(sketchNumbers(windowsOf(values)));
  const isEmptyOnlyFiller = nullCount > 0 && !hasEmptyText(values, coding, nulls);
  return sketchOf(sketchTexts(values, isEmptyOnlyFiller ? 1 : 0));
}

/** A safe integer counts as it does in other segments. The nearest double would not tell the others apart. */
function standIns(limbs: Limbs): Float64Array {
  const { words, width } = limbs;
  const numbers = temporary(Float64Array, words.length / width);
  if (!readSafeIntegers(limbs, numbers)) hashUnsafe(words, width, numbers);
  return numbers;
}

function hashUnsafe(words: Int32Array, width: number, numbers: Float64Array): void {
  for (let row = 0, at = 0; row < numbers.length; row++, at += width) {
    if (!Number.isNaN(numbers[row])) continue;
    // The upper half of an integer that needs only the lower adds nothing.
    const sign = words[at + 1] >> 31;
    const upper = width > 2 ? mix(words[at + 2] ^ sign, words[at + 3] ^ sign) : 0;
    numbers[row] = mix(words[at] ^ upper, words[at + 1]) + 0.5;
  }
}

/** Whether a row that is not NULL is as empty as the fillers. As the least text, they have the code 0. */
export function hasEmptyText({ bounds }: Texts, coding: Coding | undefined, nulls: Uint8Array): boolean {
  const codes = coding?.codes.values();
  for (let row = 0; row < nulls.length; row++)
    if ((codes ? codes[row] === 0 : bounds[row] === bounds[row + 1]) && !nulls[row]) return true;
  return false;
}
