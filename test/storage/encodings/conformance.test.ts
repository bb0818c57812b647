import { describe, expect, test } from 'vitest';
import type { Scalar } from '../../../ir/scalar.ts';
import { BIGINT, DOUBLE, decimal, INTEGER, type SqlType, VARCHAR } from '../../../ir/types.ts';
import { propose } from '../../../storage/encodings/choose.ts';
import { MAX_PACKED_WIDTH } from '../../../storage/encodings/encoded.ts';
import type { Recipe } from '../../../storage/encodings/encoding.ts';
import { formatOf, KINDS } from '../../../storage/encodings/registry.ts';
import { pickedRows, rowAt, rowRange, type Selection } from '../../../storage/encodings/selection.ts';
import { mix } from '../../../storage/hash.ts';
import { builderFor } from '../../../storage/segments/group-builder.ts';
import { readVector } from '../../../storage/segments/reader.ts';
import { scalarAt } from '../../../storage/vector.ts';
import { columnOf, listOf } from '../tables.ts';

type Pattern = readonly [type: SqlType, valueAt: (row: number) => Scalar];

const noise = (row: number): number => mix(row, 1) >>> 0;
const among = (values: readonly Scalar[]) => (row: number) => values[noise(row) % values.length];
const SAFE = 2n ** 53n - 1n;

const PATTERNS: Record<string, Pattern> = {
  zeros: [INTEGER, () => 0],
  nulls: [INTEGER, () => null],
  small: [INTEGER, among([0, 1, 2, 7, null])],
  negative: [INTEGER, (row) => -1 - (noise(row) % 1000)],
  runs: [INTEGER, (row) => noise(Math.floor(row / 37)) % 5],
  'all of INTEGER': [INTEGER, among([-(2 ** 31), 2 ** 31 - 1, 0])],
  ascending: [BIGINT, (row) => 10n ** 15n + BigInt(3 * row)],
  'safe extremes': [BIGINT, among([-SAFE, SAFE, 0n])],
  'across the safe limit': [BIGINT, among([SAFE - 1n, SAFE, SAFE + 1n, SAFE + 2n, null])],
  'all of BIGINT': [BIGINT, among([-(2n ** 63n), 2n ** 63n - 1n, -1n, null])],
  'one wide value': [decimal(38, 0), () => -(10n ** 37n)],
  'all of DECIMAL': [decimal(38, 0), among([1n - 10n ** 38n, 10n ** 38n - 1n, 2n ** 64n, 5n])],
  'both zeros': [DOUBLE, among([0, -0])],
  'only NaN': [DOUBLE, () => NaN],
  doubles: [DOUBLE, among([NaN, Infinity, -Infinity, 5e-324, -0, 0.1, null])],
  'null texts': [VARCHAR, () => null],
  texts: [VARCHAR, among(['', 'a', 'é', '\uffff', '😀', '\ufeffmark', 'long '.repeat(30), null])],
  'distinct texts': [VARCHAR, (row) => `row ${noise(row)}`],
};

/** Each module alone, and as the part of each module that has parts. */
const RECIPES = KINDS.flatMap((kind): Recipe[] => [
  { kind },
  { kind: 'for', offsets: { kind } },
  { kind: 'rle', values: { kind } },
  { kind: 'delta', deltas: { kind } },
  { kind: 'dict', codes: { kind } },
]);

function selectionsOf(count: number): Selection[] {
  const third = Math.floor(count / 3);
  const every = (step: number) => Int32Array.from(listOf(Math.ceil((count - third) / step), (i) => i * step));
  const picked = [2, 19, 400].map(every).map((picks) => pickedRows(picks, picks.length, third));
  return [rowRange(0, count), rowRange(third, count - third), rowRange(count - 1, 1), ...picked];
}

function accepts(recipe: Recipe, type: SqlType, values: readonly Scalar[]): boolean {
  const builder = builderFor({ name: 'a', type, notNull: false }, values.length);
  for (const value of values) builder.add(value);
  return propose(builder.take().sequence, recipe) !== undefined;
}

function expectRoundTrip(recipe: Recipe, type: SqlType, values: readonly Scalar[]): void {
  const [segment] = columnOf(type, values, [recipe]).segments(0);
  expect(formatOf(segment.encoded)).toMatchObject(recipe);
  for (const rows of selectionsOf(values.length)) {
    const vector = readVector(segment, type, rows);
    const wrong = listOf(rows.count, (i) => i).filter((i) => !Object.is(scalarAt(vector, i), values[rowAt(rows, i)]));
    expect(wrong, `${JSON.stringify(recipe)}, ${values.length} rows`).toEqual([]);
  }
}

describe('each format returns the values that it accepts', () => {
  test.for(Object.entries(PATTERNS))('%s', ([, [type, valueAt]]) => {
    for (const values of [1, 64, 65, 1100].map((count) => listOf(count, valueAt))) {
      const recipes = RECIPES.filter((recipe) => accepts(recipe, type, values));
      expect(recipes).toContainEqual({ kind: 'plain' });
      for (const recipe of recipes) expectRoundTrip(recipe, type, values);
    }
  });
});

test.for(KINDS)('%s holds a full row group', (kind) => {
  const values = listOf(65_536, (row) => (kind === 'constant' ? 9 : row));
  expectRoundTrip({ kind }, INTEGER, values);
});

test('bit-packing holds the extremes of every width, and declines one bit more', () => {
  for (let width = 1; width <= MAX_PACKED_WIDTH; width++) {
    const max = 2n ** BigInt(width) - 1n;
    expectRoundTrip({ kind: 'bitpack', width }, BIGINT, listOf(130, among([0n, max, max / 3n, max / 2n + 1n])));
    expect(accepts({ kind: 'bitpack', width }, BIGINT, [max + 1n])).toBe(false);
  }
});

test('a forced format that cannot hold the values is refused', () => {
  expect(() => columnOf(INTEGER, [-1], [{ kind: 'bitpack' }])).toThrow('format bitpack cannot hold the values');
});
