import { WORD_HASH } from '../../ir/expressions/primitives/hash.ts';
import type { Code } from '../wasm/code.ts';
import type { I32 } from '../wasm/int.ts';

// The steps of the hash by which rows are sent to partitions.

export function absorbWord(code: Code, hash: I32, word: I32): I32 {
  const product = code.let('product', hash.xor(word).mul(WORD_HASH.factor));
  return product.xor(product.shrU(WORD_HASH.shift));
}

export const finishHash = (hash: I32): I32 => hash.mul(WORD_HASH.factor).shrU(32 - WORD_HASH.bits);
