import { MAX_NARROW_WIDTH } from '../../../../ir/formats/bits.ts';

// Unsigned integers of up to 53 bits at any bit position, from the low bits up.

/** The bits that an integer needs, and at least one. */
export const widthOf = (value: number): number =>
  value < 2 ** 32 ? 32 - Math.clz32(value | 1) : 64 - Math.clz32(value / 2 ** 32);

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
