import { viewOf } from '../../bytes.ts';
import { mixStripes, STRIPE_BYTES } from '../../kernels/checksum.ts';

export const PRIME_1 = 0x9e3779b1 | 0;
export const PRIME_2 = 0x85ebca77 | 0;
const PRIME_3 = 0xc2b2ae3d | 0;
const PRIME_4 = 0x27d4eb2f;
const PRIME_5 = 0x165667b1;

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** Four independent lanes take a stripe at a time. */
function hashStripes(stripes: Uint8Array, seed: number): number {
  const [a, b, c, d] = mixStripes([seed + PRIME_1 + PRIME_2, seed + PRIME_2, seed, seed - PRIME_1], stripes);
  return (rotate(a, 1) + rotate(b, 7) + rotate(c, 12) + rotate(d, 18)) | 0;
}

/** XXH32. Every block is checked at every load, and without a carry-less multiplication this is faster than a CRC. */
export function checksumOf(bytes: Uint8Array, seed = 0): number {
  const { length } = bytes;
  const view = viewOf(bytes);
  let at = length - (length % STRIPE_BYTES);
  let hash = (at > 0 ? hashStripes(bytes.subarray(0, at), seed) : seed + PRIME_5) + length;
  for (; at + 4 <= length; at += 4) {
    hash = Math.imul(rotate(hash + Math.imul(view.getInt32(at, true), PRIME_3), 17), PRIME_4);
  }
  for (; at < length; at++) hash = Math.imul(rotate(hash + Math.imul(bytes[at], PRIME_5), 11), PRIME_1);
  hash = Math.imul(hash ^ (hash >>> 15), PRIME_2);
  hash = Math.imul(hash ^ (hash >>> 13), PRIME_3);
  return (hash ^ (hash >>> 16)) >>> 0;
}
