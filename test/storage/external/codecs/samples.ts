import { randomInts } from '../../internal/file/session.ts';

/** Literals and repeats of many lengths and distances, those that overlap included. */
export function sampleOf(size: number, seed: number): Uint8Array {
  const below = randomInts(seed);
  const bytes = new Uint8Array(size);
  const scales = [
    [3, 12],
    [6, 20, 70],
    [4, 16, 300, 70_000],
  ][seed % 3];
  const some = () => 1 + below(scales[below(scales.length)] % 5000);
  for (let at = 0; at < size; ) {
    const distance = below(3) && 1 + below(Math.min(at, below(2) ? 20 : 70_000) || 1);
    const end = Math.min(size, at + some());
    for (; at < end; at++) bytes[at] = distance > 0 && distance <= at ? bytes[at - distance] : below(256);
  }
  return bytes;
}

export const SAMPLES = [
  ...[0, 1, 4, 12, 13, 17, 61, 300, 5000, 5001, 5002, 150_000, 150_001, 150_002].map((size) => sampleOf(size, size)),
  new Uint8Array(70_000),
  Uint8Array.from({ length: 70_000 }, randomInts(1).bind(undefined, 256)),
];

/** The bytes with a few of them changed, and sometimes cut short. */
export function damage(bytes: Uint8Array, below: (bound: number) => number): Uint8Array {
  const copy = new Uint8Array(bytes.subarray(0, below(4) ? bytes.length : below(bytes.length)));
  for (let left = below(4); left > 0; left--) copy[below(copy.length || 1)] = below(2) ? below(256) : 252 + below(4);
  return copy;
}

/** Far quicker than `toEqual`. */
export const isSame = (a: Uint8Array, b: Uint8Array): boolean => Buffer.compare(a, b) === 0;
