import { type BitPacked, MAX_PACKED_WIDTH } from './encoded.ts';
import { type Encoding, padded } from './encoding.ts';
import { rowAt, type Selection } from './selection.ts';

/** A code may start at bit 7 of a byte, so this is the widest that one 32-bit load always covers. */
export const MAX_NARROW_WIDTH = 25;

const widthOf = (max: number): number => max.toString(2).length;

/** The part of `word << shift` that leaves its 32 bits. A shift by 32 does nothing, hence the two steps. */
const spill = (word: number, shift: number): number => (word >>> 1) >>> (31 - shift);

/**
 * Packs codes from the low bits up. One code touches at most three words:
 *
 *     |      word 2      |      word 1      |      word 0      |
 *                  [   high   ][       low       ]<--- shift --->
 */
function pack(codes: Float64Array, width: number): Int32Array {
  const length = (padded(codes.length) * width) / 32;
  const words = new Int32Array(length + 2);
  for (let i = 0, bit = 0; i < codes.length; i++, bit += width) {
    const word = bit >>> 5;
    const shift = bit & 31;
    const low = codes[i] | 0;
    words[word] |= low << shift;
    words[word + 1] |= spill(low, shift);
    if (width <= 32) continue;
    const high = (codes[i] / 2 ** 32) | 0;
    words[word + 1] |= high << shift;
    words[word + 2] |= spill(high, shift);
  }
  return words.subarray(0, length);
}

function unpackNarrow({ width, offset }: BitPacked, rows: Selection, out: Float64Array, view: DataView): void {
  const { count, picks } = rows;
  const mask = (1 << width) - 1;
  const firstBit = (8 * offset + rows.first * width) | 0;
  if (picks === undefined) {
    for (let i = 0, bit = firstBit; i < count; i++, bit = (bit + width) | 0) {
      out[i] = (view.getInt32(bit >> 3, true) >> (bit & 7)) & mask;
    }
  } else {
    for (let i = 0; i < count; i++) {
      const bit = (firstBit + Math.imul(picks[i], width)) | 0;
      out[i] = (view.getInt32(bit >> 3, true) >> (bit & 7)) & mask;
    }
  }
}

function unpackWide({ width, offset }: BitPacked, rows: Selection, out: Float64Array, view: DataView): void {
  const lowMask = width >= 32 ? -1 : ~(-1 << width);
  const highMask = width <= 32 ? 0 : ~(-1 << (width - 32));
  for (let i = 0; i < rows.count; i++) {
    const bit = rowAt(rows, i) * width;
    const at = offset + (bit >> 3);
    const shift = bit & 7;
    const upper = view.getInt32(at + 4, true);
    const low = (view.getInt32(at, true) >>> shift) | ((upper << 1) << (31 - shift));
    out[i] = ((upper >>> shift) & highMask) * 2 ** 32 + ((low & lowMask) >>> 0);
  }
}

/** Integers that are not negative, without their leading zeros. */
export const bitPacking: Encoding<'bitpack'> = {
  propose(sequence, recipe) {
    if (sequence.kind !== 'integers' || sequence.min < 0) return undefined;
    const needed = widthOf(sequence.max);
    const { width = needed } = recipe;
    if (width < needed || width > MAX_PACKED_WIDTH) return undefined;
    return {
      cost: sequence.count * width,
      write: (target) => ({ kind: 'bitpack', width, offset: target.append(pack(sequence.values(), width)) }),
    };
  },
  format: ({ width }) => ({ kind: 'bitpack', width }),
  readNumbers(encoded, rows, out, { view }) {
    if (encoded.width <= MAX_NARROW_WIDTH) unpackNarrow(encoded, rows, out, view);
    else unpackWide(encoded, rows, out, view);
  },
};
