import type { Kernel } from '../kernel.ts';
import { F64 } from '../wasm/float.ts';
import { type I32, type I64, i32, i64 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import { Vec } from '../wasm/vec.ts';
import { asInt, type SqlValue, Text } from './native.ts';
import { HASH_FACTOR, hashBytes } from './text-routines.ts';
import { Wide } from './wide.ts';

const NULL_WORD = i64(0x5bd1e995);
const NAN_WORD = i64(0x7ff8n << 48n);

/** A double's bits, with one pattern for all NaNs. Adding 0 turns -0 into 0. */
export const canonicalBits = ({ code }: Kernel, value: F64): I64 =>
  code.let('bits', select(value.isNaN(), NAN_WORD, value.add(0).bitPattern()));

/** 64 bits that are equal for equal values, whatever the width of the integers that hold them. */
export function wordOf(kernel: Kernel, { native, isNull }: SqlValue): I64 {
  if (native instanceof Text) {
    const orZero = (part: I32) => (isNull ? kernel.code.let('text', select(isNull, i32(0), part)) : part);
    return wordOfText(kernel, orZero(native.address), orZero(native.length));
  }
  let word: I64;
  if (native instanceof F64) {
    // Round numbers differ only in their top bits, which a product would lose.
    const bits = canonicalBits(kernel, native);
    word = bits.xor(bits.shrU(32));
  } else if (native instanceof Wide) word = native.low.add(native.high.sub(native.low.shr(63)).mul(HASH_FACTOR));
  else word = native.to(64);
  return isNull ? select(isNull, NULL_WORD, word) : word;
}

/** Most texts are short, so their first 16 bytes are mixed inline, with no loop whose end could be mispredicted. */
function wordOfText(kernel: Kernel, address: I32, length: I32): I64 {
  const { code } = kernel;
  const isInside = code.lanes(8, [...Array(16).keys()]).lt(Vec.splat(8, length.min(16)));
  const start = code.let('start', memory.vec(8, address).value.and(isInside).as(64));
  const [low, high] = [0, 1].map((lane) => asInt(start.lane(lane)).to(64));
  const word = code.variable('word', mixWords(kernel, [low], length.to(64)).xor(high));
  code.when(length.gtU(16), () => word.set(mixWords(kernel, [word]).xor(kernel.call(hashBytes, address, length))));
  return word;
}

/** Mixes the words of some keys into those of the keys before them. */
export function mixWords({ code }: Kernel, words: readonly I64[], earlier = i64(0)): I64 {
  return words.reduce((mixed, word) => {
    const product = code.let('mixed', word.xor(mixed).mul(HASH_FACTOR));
    return product.xor(product.shrU(32));
  }, earlier);
}

/** A hash whose top bits are the best, so that tables are indexed by a shift. */
export const finishHash = ({ code }: Kernel, mixed: I64): I32 =>
  code.let('hash', mixed.mul(HASH_FACTOR).shrU(32).to(32));

export function hashOf(kernel: Kernel, values: readonly SqlValue[]): I32 {
  const words = values.map((value) => wordOf(kernel, value));
  return finishHash(kernel, mixWords(kernel, words));
}
