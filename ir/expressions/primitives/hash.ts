import { inlined, textFunction } from '../../prebuilt/text-function.ts';
import { BIGINT, familyOf, INTEGER } from '../../types.ts';
import { call, coalesce, exactLiteral } from '../build.ts';
import type { Expr, Operation } from '../expression.ts';
import { ADD, MODULO } from './exact.ts';

// Hashes by which rows are sent to partitions: `(value, seed)`, as an INTEGER. The two sides of a join may be
// partitioned by different engines, so compiled code must come to the very same numbers as these functions.

/** A hash takes in 32-bit words, each by a multiplication and a shift. The top `bits` of a last product are the result. */
export const WORD_HASH = { factor: 0x85ebca6b | 0, shift: 15, bits: 24 } as const;

function absorb(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, WORD_HASH.factor);
  return product ^ (product >>> WORD_HASH.shift);
}

const finish = (hash: number): number => Math.imul(hash, WORD_HASH.factor) >>> (32 - WORD_HASH.bits);

const hashWords = (seed: number, low: number, high: number): number =>
  finish(absorb(absorb(absorb(seed, 1), low), high));

export const hashSafeInteger = (value: number, seed: number): number =>
  hashWords(seed, value, Math.floor(value / 2 ** 32));

/** What lies beyond 64 bits is added to those, so an integer's hash does not depend on the width that holds it. */
function hashBigInteger(value: bigint, seed: number): number {
  const low = BigInt.asIntN(64, value);
  const folded = low + ((value - low) >> 64n);
  return hashWords(seed, Number(BigInt.asIntN(32, folded)), Number(BigInt.asIntN(32, folded >> 32n)));
}

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** Equal values hash alike, whatever their bits: every NaN, and both zeros. */
function hashDouble(value: number, seed: number): number {
  if (Number.isNaN(value)) return hashWords(seed, 0, 0x7ff80000);
  double[0] = value + 0;
  return hashWords(seed, halves[0], halves[1]);
}

const TRAITS = { name: 'hash', total: true, range: () => ({ min: 0n, max: 2n ** BigInt(WORD_HASH.bits) - 1n }) };

const hashing = (evaluate: Operation['evaluate']): Operation => ({ ...TRAITS, evaluate });

/** For each family of types. */
export const HASHES = {
  exact: hashing(([value, seed]) =>
    typeof value === 'bigint' ? hashBigInteger(value, Number(seed)) : hashSafeInteger(Number(value), Number(seed)),
  ),
  float: hashing(([value, seed]) => hashDouble(Number(value), Number(seed))),
  text: { ...inlined(textFunction('hash', ['text', 'i32'], 'i32')), ...TRAITS },
} as const;

/** Each seed picks another hash function. */
export const hashOf = (value: Expr, seed: number): Expr =>
  call(HASHES[familyOf(value.type)], INTEGER, value, exactLiteral(INTEGER, seed));

/**
 * A number below `count` that is the same for equal keys. Each `level` has hash functions of its own. The keys are hashed
 * apart, so that one with a dictionary is hashed once for each entry.
 */
export function hashOfKeys(keys: readonly Expr[], count: number, level: number): Expr {
  const zero = exactLiteral(INTEGER, 0);
  const hashes = keys.map((key, at) => coalesce([hashOf(key, absorb(absorb(WORD_HASH.factor, level), at)), zero]));
  const sum = hashes.reduce((total, hash) => call(ADD, BIGINT, total, hash), zero);
  return call(MODULO, INTEGER, sum, exactLiteral(INTEGER, count));
}
