import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Comparison } from '../../support/oracle.ts';

/** Both have NULLs, repeats and intervals that end before they start. `skewed` has an outlier, and `wide` spans 2^64. */
const table = (name: string, rows: number, step: number) => `
  CREATE TABLE ${name} AS SELECT id, lo, hi, (lo * 0.5)::DECIMAL(9, 1) AS tenths, (hi * 0.501)::DECIMAL(18, 3) AS fine,
    (lo * -0.5)::DECIMAL(9, 1) AS negative,    CASE id WHEN 7 THEN 4000000000000000 ELSE lo END AS skewed, (lo - 1500) * 6000000000000000 AS wide,
    CASE id % 211 WHEN 0 THEN 'NaN'::DOUBLE WHEN 1 THEN '-Infinity'::DOUBLE WHEN 2 THEN '-0'::DOUBLE ELSE lo - 100 END AS level,
    'w' || (10000 + lo) AS word, TIMESTAMP '2024-01-01' + lo * INTERVAL '1 minute' AS moment
  FROM (SELECT i::INT AS id, nullif(i * ${step} % 3001, 5 * ${step})::INT AS lo, nullif(i * ${step} % 3001 + i % 13 - 2, 40)::INT AS hi
    FROM generate_series(0, ${rows - 1}) g(i)) t;`;

const CONDITIONS = [
  'a.lo > b.lo + 2900',
  'a.word <= b.word AND a.id + b.id < 99',
  'a.level >= b.level + 2800.5',
  'a.lo <= b.hi AND b.lo < a.hi',
  'a.lo <= b.hi AND b.lo <= a.hi AND a.id % 3 <> b.id % 3',
  'a.lo < b.lo - 2000 AND a.id > b.id',
  'a.lo < b.lo - 2000 AND a.word > b.word',
  'a.lo < b.lo - 2500 AND a.level < b.level',
  'a.tenths <= b.tenths AND a.hi >= b.hi',
  'a.lo >= b.lo + 1500 AND a.level >= b.level AND a.id <> b.id',
  'a.lo BETWEEN b.lo AND b.hi',
  'b.lo > a.lo AND b.lo <= a.hi AND a.id <> b.id',
  'a.tenths BETWEEN b.tenths AND b.fine',
  'a.tenths - 700 BETWEEN b.tenths - 700 AND b.fine - 700',
  'a.negative > b.fine * -1 AND a.negative <= b.tenths * -1',
  'a.skewed BETWEEN b.lo AND b.hi',
  'a.wide >= b.wide AND a.wide < b.wide + 13000000000000000',
  'a.level BETWEEN b.level - 1.5 AND b.level + 0.5',
  "a.moment BETWEEN b.moment AND b.moment + INTERVAL '3 minutes'",
  "a.moment BETWEEN b.moment AND b.moment + b.id % 5 * 0.5 * INTERVAL '1 minute'",
  'a.level BETWEEN b.level * 0.999 AND b.level * 1.001',
  'b.id % 99 <> 0 AND substr(a.word, 2)::INT - 10000 BETWEEN b.lo AND b.lo + 20 / (b.id % 99)',
  'a.id BETWEEN b.id - 900 AND b.id + 900 AND a.lo >= b.lo AND a.lo < b.hi',
  'a.lo = b.hi OR a.id = b.lo',
];

let comparison: Comparison;
beforeAll(async () => {
  comparison = await Comparison.open('duckdb');
  await comparison.exec(table('a', 1100, 37) + table('b', 1030, 1601));
});
afterAll(() => comparison.close());

describe.for(CONDITIONS)('%s', (condition) => {
  const pairs = (type: string) =>
    `SELECT count(*), count(a.id), count(b.id), sum(a.id * 3 + b.id) FROM a ${type} JOIN b ON ${condition}`;

  test.for(['INNER', 'FULL'])('a join that is %s tries no pairs in vain', async (type) => {
    await comparison.expectSame(pairs(type));
    expect(String(await comparison.db.explain(pairs(type), { format: 'plan' }))).toMatch(/bucket|place|union/);
  });

  test('EXISTS', () =>
    comparison.expectSame(
      `SELECT EXISTS (SELECT 1 FROM b WHERE ${condition}) AS found, count(*), sum(id) FROM a GROUP BY found`,
    ));
});

test.for(['', 'NOT'])('%s EXISTS on inequalities alone needs only extremes', async (not) => {
  for (const condition of ['a.lo < b.hi - 2000', 'a.lo < b.hi AND a.hi >= b.lo AND a.id <> 500']) {
    const sql = `SELECT count(*), sum(id) FROM a WHERE ${not} EXISTS (SELECT 1 FROM b WHERE ${condition})`;
    await comparison.expectSame(sql);
    expect(String(await comparison.db.explain(sql, { format: 'plan' }))).toMatch(/max\(/);
  }
});

test('the tightest of several ranges is the key', async () => {
  const sql = 'SELECT count(*) FROM a JOIN b ON a.id BETWEEN b.id - 900 AND b.id + 900 AND a.lo BETWEEN b.lo AND b.hi';
  await comparison.expectSame(sql);
  const plan = String(await comparison.db.explain(sql, { format: 'plan' }));
  expect(plan.split('\n').filter((line) => /bucket|place/.test(line) && line.includes('900'))).toEqual([]);
});

test('a test of pairs guards a bound that can fail', async () => {
  const condition = 'a.id * b.id <> 0 AND a.lo BETWEEN b.lo AND b.lo + 5000 / b.id';
  const guarded = await comparison.oracle.answer(
    `SELECT count(*) FROM a JOIN b ON ${condition.replace('/ b.id', '/ nullif(b.id, 0)')}`,
  );
  await comparison.expectSame(`SELECT count(*) FROM a JOIN b ON ${condition}`, guarded);
});
