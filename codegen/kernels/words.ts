import type { Code } from '../wasm/code.ts';
import type { I64 } from '../wasm/int.ts';

/** 2^64 over the golden ratio. A product with it has well mixed upper bits. */
export const HASH_FACTOR = 0x9e37_79b9_7f4a_7c15n;

export const LOW_HALF = 0xffff_ffffn;

/** Up to eight characters as a word. */
export const asciiWord = (ascii: string): bigint =>
  [...ascii].reduceRight((word, character) => (word << 8n) | BigInt(character.charCodeAt(0)), 0n);

/** The upper 64 bits of an unsigned product. */
export function upperProduct(code: Code, a: I64, b: I64): I64 {
  const [[a0, a1], [b0, b1]] = [a, b].map((x) => [code.let('low', x.and(LOW_HALF)), code.let('high', x.shrU(32))]);
  const middle = code.let('middle', a1.mul(b0).add(a0.mul(b0).shrU(32)));
  return a1
    .mul(b1)
    .add(middle.shrU(32))
    .add(a0.mul(b1).add(middle.and(LOW_HALF)).shrU(32));
}
