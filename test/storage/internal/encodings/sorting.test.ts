import { expect, test } from 'vitest';
import { mix } from '../../../../storage/hash.ts';
import { entriesOf } from '../../../../storage/internal/encodings/dictionary-entries.ts';
import {
  doublesOf,
  integersOf,
  type Sequence,
  type Texts,
  wideIntegersOf,
} from '../../../../storage/internal/encodings/sequence.ts';
import { sortedRows } from '../../../../storage/internal/encodings/sequences/find-coding.ts';
import { limbsOfBigints } from '../../../../storage/internal/encodings/sequences/limbs.ts';
import { NumberBuilder } from '../../../../storage/internal/segments/number-builder.ts';
import { listOf } from '../../tables.ts';

const below = (limit: number, ...seeds: number[]): number => (seeds.reduce(mix, 11) >>> 0) % limit;

const orderOf = (sequence: Sequence) => [
  ...sortedRows(sequence, Int32Array.from(listOf(sequence.count, (row) => row))),
];

function textsOf(values: readonly Buffer[]): Texts {
  const bounds = new Uint32Array(values.length + 1);
  for (const [row, { length }] of values.entries()) bounds[row + 1] = bounds[row] + length;
  return { kind: 'texts', count: values.length, bytes: Buffer.concat(values), bounds };
}

const COUNTS = [1, 2, 32, 33, 3000];

test.for(COUNTS)('%i texts sort by their bytes, with zeros, long prefixes and repeats', (count) => {
  const values = listOf(count, (row) => {
    const tail = listOf(below(11, row), (at) => [0, 1, 127, 128, 255][below(5, row, at)]);
    return Buffer.from([...Buffer.alloc([0, 6, 7, 8, 40][below(5, row, -1)], 'x'), ...tail]);
  });
  expect(orderOf(textsOf(values)).map((row) => values[row].join())).toEqual(
    values.toSorted(Buffer.compare).map((text) => text.join()),
  );
});

const integersOfBits = (bits: number, count: number): bigint[] =>
  listOf(count, (row) => {
    const word = listOf(4, (limb) => [0, 2 ** 31, 2 ** 32 - 1, below(2 ** 32, row, limb)][below(4, limb, row)]);
    return BigInt.asIntN(
      bits,
      word.reduce((value, limb) => (value << 32n) | BigInt(limb), 0n),
    );
  });

test.for(COUNTS.flatMap((count) => [40, 64, 128].map((bits) => [count, bits])))(
  '%i integers of %i bits sort by value',
  ([count, bits]) => {
    const values = integersOfBits(bits, count);
    const sorted = values.toSorted((a, b) => Number(a - b));
    const sequence = wideIntegersOf(values);
    expect(orderOf(sequence).map((row) => values[row])).toEqual(sorted);
    expect([sequence.min, sequence.max].map(BigInt)).toEqual([sorted[0], sorted.at(-1)]);
  },
);

test('doubles sort as a typed array does', () => {
  const special = [0, -0, NaN, Infinity, -Infinity, Number.MIN_VALUE, -Number.MIN_VALUE];
  const values = Float64Array.from([...special, ...listOf(500, (row) => Math.tan(row) ** 3)]);
  expect(orderOf(doublesOf(values)).map((row) => values[row])).toEqual([...values.toSorted()]);
  expect(orderOf(integersOf(Float64Array.of(3, -2, 0, -7)))).toEqual([3, 1, 2, 0]);
});

test('a builder takes integers as limbs and as bigints, one segment after another', () => {
  const builder = new NumberBuilder(200, 'exact');
  for (const bits of [128, 64, 40, 54, 128]) {
    const values = integersOfBits(bits, 200);
    for (const [row, value] of values.entries()) {
      const limbs = limbsOfBigints([1n, value]);
      if (row % 5 === 4) builder.addLimbs(limbs, Uint8Array.of(1), Int32Array.of(1));
      else if (row % 2 === 0) builder.addLimbs(limbs, undefined, Int32Array.of(1));
      else builder.addDatum(value);
    }
    const taken = Array.from<number | bigint | string>(entriesOf(builder.take().sequence));
    expect(taken.map(BigInt)).toEqual(values.map((value, row) => (row % 5 === 4 ? values[row - 1] : value)));
  }
});
