/**
 * The number that the first `count` of a word's four characters spell, or -1. The first is the lowest byte.
 *
 *     '7' '2' '5' '|'   ->   0  7  2  5   ->   07  25   ->   725
 */
function digitsOf(word: number, count: number): number {
  const digits = (word ^ 0x30303030) << (32 - 8 * count);
  // Adding 0x76 carries into the top bit of each byte that exceeds 9.
  if (((digits + 0x76767676) | digits) & 0x80808080) return -1;
  const pairs = (Math.imul(digits, 10) + (digits >>> 8)) & 0x00ff00ff;
  return 100 * (pairs & 0xff) + (pairs >>> 16);
}

/** The number that one to four digits spell, or -1. */
export const fewDigitsAt = (view: DataView, start: number, count: number): number =>
  digitsOf(view.getInt32(start, true), count);

/** The number that one or more digits spell, or -1. It is exact if it is safe. */
export function digitsAt(view: DataView, start: number, end: number): number {
  const head = ((end - start - 1) & 3) + 1;
  let value = fewDigitsAt(view, start, head);
  let failed = value;
  for (let at = start + head; at < end; at += 4) {
    const four = fewDigitsAt(view, at, 4);
    failed |= four;
    value = 10_000 * value + four;
  }
  return failed < 0 ? -1 : value;
}
