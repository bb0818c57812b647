import type { FormatName } from '../../ir/formats/schemes.ts';
import { BIGINT, DOUBLE, INTEGER, type SqlType, VARCHAR } from '../../ir/types.ts';

/** A column that suits a format: its value in row `i`, and a condition on it. */
export interface Sample {
  readonly type: SqlType;
  readonly value: string;
  readonly filter: string;
  /** The share of the rows that its format lists, as ends of runs or as exceptions. */
  readonly listed?: number;
}

/** An integer below `limit` that depends on `seed` without any order. */
const noise = (seed: string, limit: number): string =>
  `(((${seed}) * 7919 % 1000003) * ((${seed}) + 17) % 999983 % ${limit})`;

const integers = (value: string, filter: string): Sample => ({ type: INTEGER, value, filter });

const UNIFORM = integers(noise('i', 4096), 'x < 400');
const SKEWED = integers(`${noise('i', 999_983)} >> ${noise('i / 4', 20)}::INTEGER`, 'x > 180000');
const RISING = integers(`i % 65536 * 20 + ${noise('i', 16)}`, 'x < 130000');

/** Runs of 1 to 15 rows, on which a list of runs spends its time passing their ends. */
export const SHORT_RUNS = {
  ...integers(noise(`(i + ${noise('i / 8', 8)}) / 8`, 4096), 'x < 400'),
  listed: 1 / 8,
};

/** The sample for each format that has a special use. */
const SAMPLES: { readonly [Name in FormatName]?: Sample } = {
  constant: integers('7', 'x = 7'),
  plain: UNIFORM,
  bitpack: UNIFORM,
  for: integers(`1000000 + ${noise('i', 4096)}`, 'x < 1000400'),
  rle: { ...integers(noise('i / 100', 4096), 'x < 400'), listed: 1 / 100 },
  rle_bitmap: integers(noise('i / 4', 4096), 'x < 400'),
  dict: integers(`${noise('i', 256)} * 100003`, 'x < 2500000'),
  for64: RISING,
  delta: RISING,
  pfor: {
    ...integers(`${noise('i', 4096)} * CASE WHEN ${noise('i + 5', 100)} = 0 THEN 4000 ELSE 1 END`, 'x < 400'),
    listed: 1 / 100,
  },
  sparse: {
    ...integers(`CASE WHEN ${noise('i + 5', 50)} = 0 THEN ${noise('i', 4096)} ELSE 0 END`, 'x > 0'),
    listed: 1 / 50,
  },
  float32: { type: DOUBLE, value: `sqrt(${noise('i', 10_000)})::REAL`, filter: 'x < 32' },
  alp: { type: DOUBLE, value: `${noise('i', 100_000)} / 100::DOUBLE PRECISION`, filter: 'x < 100' },
  freq: integers(`floor(power(1 - 0.8 * ${noise('i', 999_983)} / 999983, -5))::INTEGER * 1237 % 4096`, 'x < 400'),
  bitvector: integers(noise('i', 10), 'x = 3'),
  fsst: {
    type: VARCHAR,
    value: `'https://example.org/item/' || ${noise('i', 999_983)} || '?page=' || i % 10`,
    filter: "x LIKE '%page=3%'",
  },
};

/** The rest suppress zeros, and get numbers of all lengths. */
export const sampleFor = (format: FormatName): Sample => SAMPLES[format] ?? SKEWED;

/** Integers that need this many bits, which must be at least 20. */
export const sampleOfWidth = (width: number): Sample => ({
  type: BIGINT,
  value: `${noise('i', 999_983)} * ${Math.floor(2 ** width / 1e6)}`,
  filter: `x < ${Math.floor(2 ** width / 10)}`,
});
