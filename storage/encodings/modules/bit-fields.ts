// Unsigned integers of up to 53 bits at any bit position, from the low bits up.

/** The bits that an integer needs, and at least one. */
export const widthOf = (value: number): number =>
  value < 2 ** 32 ? 32 - Math.clz32(value | 1) : 64 - Math.clz32(value / 2 ** 32);

/** The part of `word << shift` that leaves its 32 bits. A shift by 32 does nothing, hence the two steps. */
const spill = (word: number, shift: number): number => (word >>> 1) >>> (31 - shift);

/**
 * Writes a field into zeroed words. It touches at most three:
 *
 *     |      word 2      |      word 1      |      word 0      |
 *                  [   high   ][       low       ]<--- shift --->
 */
export function putField(words: Int32Array, bit: number, value: number): void {
  const word = bit >>> 5;
  const shift = bit & 31;
  const low = value | 0;
  words[word] |= low << shift;
  words[word + 1] |= spill(low, shift);
  if (value < 2 ** 32) return;
  const high = (value / 2 ** 32) | 0;
  words[word + 1] |= high << shift;
  words[word + 2] |= spill(high, shift);
}

/** A field may start at bit 7 of a byte, so this is the widest that one 32-bit load always covers. */
export const MAX_NARROW_WIDTH = 25;

/** Reads the field that starts `bit` bits after the byte at `offset`. */
export function getField(view: DataView, offset: number, bit: number, width: number): number {
  const at = offset + (bit >> 3);
  const shift = bit & 7;
  const lower = view.getInt32(at, true) >>> shift;
  if (width <= MAX_NARROW_WIDTH) return lower & ((1 << width) - 1);
  const upper = view.getInt32(at + 4, true);
  const low = lower | ((upper << 1) << (31 - shift));
  if (width < 32) return low & ~(-1 << width);
  return ((upper >>> shift) & ~(-1 << (width - 32))) * 2 ** 32 + (low >>> 0);
}
