import type { Scalar } from '../../../../ir/scalar.ts';
import { BIGINT, DOUBLE, decimal, INTEGER, type SqlType, VARCHAR } from '../../../../ir/types.ts';
import { mix } from '../../../../storage/hash.ts';

export type Pattern = readonly [type: SqlType, valueAt: (row: number) => Scalar];

export const noise = (row: number, seed = 1): number => mix(row, seed) >>> 0;
export const among = (values: readonly Scalar[]) => (row: number) => values[noise(row) % values.length];
const SAFE = 2n ** 53n - 1n;
const WORDS = ['quick ', 'requests ', 'spécial ', 'special ', 'ÿ', '😀', 'a', 'the '];

/** Columns that between them reach the edges of every format. */
export const PATTERNS: Record<string, Pattern> = {
  zeros: [INTEGER, () => 0],
  nulls: [INTEGER, () => null],
  small: [INTEGER, among([0, 1, 2, 7, null])],
  negative: [INTEGER, (row) => -1 - (noise(row) % 1000)],
  runs: [INTEGER, (row) => noise(Math.floor(row / 37)) % 5],
  'short runs': [INTEGER, (row) => 70_000 + (noise(Math.floor(row / 3)) % 50_000)],
  outliers: [INTEGER, (row) => (noise(row) % 40 > 0 ? 100 + (row % 9) : noise(row, 2) | 0)],
  skewed: [
    INTEGER,
    (row) => (1237 * Math.floor(9000 / (1 + (noise(row) % 9000)) ** 1.1 + (noise(row, 2) % 3) ** 5)) % 60_000,
  ],
  'all lengths': [INTEGER, (row) => noise(row) >>> (1 + (noise(row >> 2, 2) % 31))],
  'all of INTEGER': [INTEGER, among([-(2 ** 31), 2 ** 31 - 1, 0])],
  ascending: [BIGINT, (row) => 10n ** 15n + BigInt(3 * row)],
  'all safe lengths': [BIGINT, (row) => SAFE >> BigInt(noise(row >> 2) % 54)],
  'safe extremes': [BIGINT, among([-SAFE, SAFE, 0n])],
  'across the safe limit': [BIGINT, among([SAFE - 1n, SAFE, SAFE + 1n, SAFE + 2n, null])],
  'all of BIGINT': [BIGINT, among([-(2n ** 63n), 2n ** 63n - 1n, -1n, null])],
  'one wide value': [decimal(38, 0), () => -(10n ** 37n)],
  'all of DECIMAL': [decimal(38, 0), among([1n - 10n ** 38n, 10n ** 38n - 1n, 2n ** 64n, 5n])],
  'both zeros': [DOUBLE, among([0, -0])],
  'only NaN': [DOUBLE, () => NaN],
  doubles: [DOUBLE, among([NaN, Infinity, -Infinity, 5e-324, -0, 0.1, null])],
  prices: [DOUBLE, (row) => (noise(row) % 30 > 0 ? ((noise(row, 2) % 20_000) - 5000) / 100 : Math.sqrt(row))],
  singles: [DOUBLE, (row) => Math.fround(row % 50 > 0 ? Math.tan(row) : -Infinity)],
  'null texts': [VARCHAR, () => null],
  'one text': [VARCHAR, among(['only', null])],
  texts: [VARCHAR, among(['', 'a', 'é', '\uffff', '😀', '\ufeffmark', 'long '.repeat(30), null])],
  'distinct texts': [VARCHAR, (row) => `row ${noise(row)}`],
  sentences: [
    VARCHAR,
    (row) =>
      Array.from({ length: noise(row) % 30 }, (_, i) =>
        noise(row, i + 2) % 50 > 0 ? WORDS[noise(row, i + 2) % 8] : String.fromCodePoint(1 + (noise(row, i) % 2000)),
      ).join(''),
  ],
};
