import type { Datum } from '../ir/scalar.ts';

/** Hashes two 32-bit words into one, each bit of which depends on all of theirs. */
export function mix(a: number, b: number): number {
  let hash = Math.imul(a ^ (a >>> 16), 0x7feb352d) + b;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

const TEXT_SEED = 0x2545f491;
const TEXT_MULTIPLIER = 0x01000193;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** Hashes the bits of a double. */
function hashNumber(value: number): number {
  double[0] = value;
  return mix(halves[0], halves[1]);
}

/** Hashes a value. A safe integer has the same hash as a number and as a bigint. */
export function hashDatum(value: Datum): number {
  if (typeof value === 'number') return hashNumber(value);
  if (typeof value === 'string') {
    let hash = TEXT_SEED;
    for (let at = 0; at < value.length; at++) hash = Math.imul(hash ^ value.charCodeAt(at), TEXT_MULTIPLIER);
    return mix(hash, value.length);
  }
  const nearest = Number(value);
  if (Number.isSafeInteger(nearest)) return hashNumber(nearest);
  return mix(hashNumber(nearest), hashDatum(BigInt.asIntN(48, value)) ^ Number(BigInt.asIntN(32, value >> 48n)));
}
