import { invalidArgument } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import { type Datum, formatScalar, parseScalar } from '../../scalar.ts';
import { randomUuid } from '../../types/definitions/uuid.ts';
import { DOUBLE, INTEGER, TIMESTAMPTZ, UUID } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { checkedInstant, direct, operation } from '../operation.ts';

const VOLATILE = { total: true, volatile: true };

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

export const RANDOM = operation('random', () => generator(), VOLATILE);

const SET_SEED = operation(
  'setseed',
  (seed: number) => {
    if (!(Math.abs(seed) <= 1)) throw invalidArgument('the seed must lie between -1 and 1');
    generator = seeded(seed * (2 ** 31 - 1));
    return null;
  },
  { volatile: true, yieldsNull: true },
);

const digitsOf = (uuid: Datum): string => formatScalar(UUID, uuid).replaceAll('-', '');

const timeOrderedUuid = () =>
  parseScalar(UUID, `${Date.now().toString(16).padStart(12, '0')}7${digitsOf(randomUuid()).slice(13)}`);

const UUID_VERSION = operation('uuid_version', (uuid: bigint) => Number.parseInt(digitsOf(uuid)[12], 16));

const UUID_TIME = operation(
  'uuid_time',
  (uuid: bigint) => {
    const digits = digitsOf(uuid);
    return digits[12] === '7' ? checkedInstant(1000n * BigInt(`0x${digits.slice(0, 12)}`)) : null;
  },
  { yieldsNull: true },
);

export const RANDOMNESS: readonly ScalarEntry[] = [
  {
    names: ['setseed'],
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
  {
    names: ['uuidv7'],
    description: 'A UUID that starts with the time in milliseconds, and goes on at random.',
    example: ['uuid_extract_version(uuidv7())', '7'],
    overloads: [direct([], UUID, operation('uuidv7', timeOrderedUuid, VOLATILE))],
  },
  {
    names: ['uuid_extract_version'],
    description: "A UUID's version.",
    example: ['uuid_extract_version(uuid())', '4'],
    overloads: [direct([UUID], INTEGER, UUID_VERSION)],
  },
  {
    names: ['uuid_extract_timestamp'],
    description: 'The time in a UUID of version 7; NULL for any other.',
    example: ["uuid_extract_timestamp('018f85e0-2d40-7000-8000-000000000000')::date", '2024-05-17'],
    overloads: [direct([UUID], TIMESTAMPTZ, UUID_TIME)],
  },
];
