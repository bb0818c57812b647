import { GROUP_ROWS } from '../encodings/encoded.ts';
import type { Sequence } from '../encodings/sequence.ts';
import { findCoding, knownCoding } from '../encodings/sequences/find-coding.ts';
import { hashDatum, mix } from '../hash.ts';
import { hashTexts } from '../kernels/values.ts';
import type { ColumnValues } from '../segments/column-builder.ts';
import { type Sketch, sketchOf } from './sketch.ts';

/** Among so few possible integers, listing those that occur is quicker than hashing each row. */
const NARROW_RANGE = 4096;

let buffer: Int32Array | undefined;

/** The sketch of a segment's values. Repeats add nothing to it, so the distinct values serve where they are known. */
export function sketchOfColumn({ sequence, nulls, nullCount }: ColumnValues): Sketch {
  if (nullCount === sequence.count) return sketchOf(new Int32Array(0));
  const isNarrow = sequence.kind === 'integers' && sequence.max - sequence.min < Math.min(NARROW_RANGE, sequence.count);
  const coding = isNarrow ? findCoding(sequence, Infinity) : knownCoding(sequence);
  const hashes = hashesOf(coding?.entries ?? sequence);
  // Only the filler of text is no value of the segment's own. As the least text, it has the code 0.
  if (sequence.kind !== 'texts' || nullCount === 0) return sketchOf(hashes);
  if (!coding) return sketchOf(hashes.filter((_, row) => !nulls[row]));
  const isUsed = coding.codes.values().some((code, row) => code === 0 && !nulls[row]);
  return sketchOf(hashes.subarray(isUsed ? 0 : 1));
}

/** A hash of each value. They hold until the next call. */
function hashesOf(sequence: Sequence): Int32Array {
  if (sequence.kind === 'wide') return Int32Array.from(sequence.values(), hashDatum);
  if (sequence.kind === 'texts') return hashTexts(sequence);
  buffer ??= new Int32Array(GROUP_ROWS);
  return hashNumbers(sequence.values(), buffer.subarray(0, sequence.count));
}

function hashNumbers(values: Float64Array, hashes: Int32Array): Int32Array {
  const halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  for (let i = 0; i < hashes.length; i++) hashes[i] = mix(halves[2 * i], halves[2 * i + 1]);
  return hashes;
}
