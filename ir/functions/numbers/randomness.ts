import { invalidArgument } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import { DOUBLE, INTEGER } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct, operation } from '../operation.ts';

/** Counts in steps of the golden ratio, and scrambles each count. */
function seeded(seed: number): () => number {
  let count = seed | 0;
  const word = (): number => {
    count = (count + 0x9e3779b9) | 0;
    const first = Math.imul(count ^ (count >>> 16), 0x85ebca6b);
    const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
    return (second ^ (second >>> 16)) >>> 0;
  };
  return () => (word() * 2 ** 21 + (word() >>> 11)) / 2 ** 53;
}

let generator = Math.random;
let hasMetSeed = false;

/** Whether a statement with `setseed` has been bound. From then on, all numbers come from one generator. */
export const isSeeded = (): boolean => hasMetSeed;

export const RANDOM = operation('random', () => generator(), { total: true, volatile: true });

const SET_SEED = operation(
  'setseed',
  (seed: number) => {
    if (!(Math.abs(seed) <= 1)) throw invalidArgument('the seed must lie between -1 and 1');
    generator = seeded(seed * (2 ** 31 - 1));
    return null;
  },
  { volatile: true, yieldsNull: true },
);

export const RANDOMNESS: readonly ScalarEntry[] = [
  {
    names: ['random'],
    description: 'A random number that is at least 0 and below 1.',
    example: ['random() < 1', 'true'],
    overloads: [direct([], DOUBLE, RANDOM)],
  },
  {
    names: ['setseed'],
    replaceable: true,
    description:
      'Gives NULL, and makes the numbers of `random` in this process follow from a seed between -1 and 1. Which row gets which is repeatable on one thread.',
    example: ['setseed(0.5) IS NULL', 'true'],
    overloads: [
      {
        params: [DOUBLE],
        build([seed]) {
          hasMetSeed = true;
          return call(SET_SEED, INTEGER, seed);
        },
      },
    ],
  },
];
