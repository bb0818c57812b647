import type { Call, Operation } from '../../ir/expressions/expression.ts';
import { HASHES, WORD_HASH } from '../../ir/expressions/primitives/hash.ts';
import { canonicalBits } from '../values/hash.ts';
import { asExact, asFloat, asI32, asText } from '../values/native.ts';
import { Wide } from '../values/wide.ts';
import type { Code } from '../wasm/code.ts';
import { type I32, type I64, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { type CallEmitter, type NativeEmitter, skippingNulls } from './strict.ts';

function absorb(code: Code, hash: I32, word: I32): I32 {
  const product = code.let('product', hash.xor(word).mul(WORD_HASH.factor));
  return product.xor(product.shrU(WORD_HASH.shift));
}

const finish = (hash: I32): I32 => hash.mul(WORD_HASH.factor).shrU(32 - WORD_HASH.bits);

const hashWords = (code: Code, seed: I32, bits: I64): I32 =>
  finish([i32(1), bits.to(32), bits.shrU(32).to(32)].reduce((hash, word) => absorb(code, hash, word), seed));

const hashExact: NativeEmitter = ({ code }, [native, seed]) => {
  const value = asExact(native);
  const folded = value instanceof Wide ? value.low.add(value.high.sub(value.low.shr(63))) : value.to(64);
  return hashWords(code, asI32(seed), code.let('folded', folded));
};

const hashFloat: NativeEmitter = (kernel, [value, seed]) =>
  hashWords(kernel.code, asI32(seed), canonicalBits(kernel, asFloat(value)));

const hashText: NativeEmitter = ({ code }, [text, seed]) => {
  const { address, length } = asText(text);
  const hash = code.variable('hash', absorb(code, asI32(seed), length));
  code.for('hashed', 0, length, 4, (at) => {
    const surplusBits = code.let('surplus', i32(4).sub(length.sub(at)).max(0).shl(3));
    hash.set(absorb(code, hash, memory.i32(address.add(at)).value.shl(surplusBits).shrU(surplusBits)));
  });
  return finish(hash);
};

const EMITTERS = new Map<Operation, NativeEmitter>([
  [HASHES.exact, hashExact],
  [HASHES.float, hashFloat],
  [HASHES.text, hashText],
]);

/** The hashes by which a query that spills sends rows to partitions. */
export const partitionHashEmitter = ({ operation }: Call): CallEmitter | undefined =>
  skippingNulls(EMITTERS.get(operation));
