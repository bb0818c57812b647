/** A field may start at bit 7 of a byte, so this is the widest that one 32-bit load always covers. */
export const MAX_NARROW_WIDTH = 25;

export function countOnes(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
