import type { Call, Operation } from '../../../ir/expressions/expression.ts';
import { HASHES } from '../../../ir/expressions/primitives/hash.ts';
import { canonicalBits } from '../../values/hash.ts';
import { asExact, asFloat, asI32 } from '../../values/native.ts';
import { Wide } from '../../values/wide.ts';
import { absorbWord, finishHash } from '../../values/word-hash.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, type I64, i32 } from '../../wasm/int.ts';
import { type CallEmitter, type NativeEmitter, skippingNulls } from '../strict.ts';

const hashWords = (code: Code, seed: I32, bits: I64): I32 =>
  finishHash([i32(1), bits.to(32), bits.shrU(32).to(32)].reduce((hash, word) => absorbWord(code, hash, word), seed));

const hashExact: NativeEmitter = ({ code }, [native, seed]) => {
  const value = asExact(native);
  const folded = value instanceof Wide ? value.low.add(value.high.sub(value.low.shr(63))) : value.to(64);
  return hashWords(code, asI32(seed), code.let('folded', folded));
};

const hashFloat: NativeEmitter = (kernel, [value, seed]) =>
  hashWords(kernel.code, asI32(seed), canonicalBits(kernel, asFloat(value)));

const EMITTERS = new Map<Operation, NativeEmitter>([
  [HASHES.exact, hashExact],
  [HASHES.float, hashFloat],
]);

/** The hashes of numbers by which a query that spills sends rows to partitions. */
export const partitionHashEmitter = ({ operation }: Call): CallEmitter | undefined =>
  skippingNulls(EMITTERS.get(operation));
