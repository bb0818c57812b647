import { expect } from 'vitest';
import { rowsOf, testInBothModes } from '../support/modes.ts';

testInBothModes('samples have their size, are unbiased, and follow from a seed', async (db) => {
  await db.exec('CREATE TABLE t AS SELECT i FROM range(100000) v(i)');
  const summary = async (from: string) =>
    (await rowsOf(db, `SELECT count(*), count(DISTINCT i), avg(i) FROM ${from}`))[0];
  for (const rows of ['t', '(SELECT i FROM t WHERE i >= 0) s']) {
    for (const [sample, size, spread] of [
      ['TABLESAMPLE BERNOULLI (10) REPEATABLE (1)', 10_000, 500],
      ['USING SAMPLE 10% (reservoir, 2)', 10_000, 0],
      ['USING SAMPLE 5000', 5000, 0],
    ] as const) {
      const [count, distinct, mean] = (await summary(`${rows} ${sample}`)).map(Number);
      expect([Math.abs(count - size) <= spread, distinct, Math.abs(mean - 50_000) < 3000]).toEqual([true, count, true]);
    }
  }
  const seeded = await summary('t USING SAMPLE 1% (system, 7)');
  expect(await summary('t USING SAMPLE 1% (system, 7)')).toEqual(seeded);
  expect(await summary('t USING SAMPLE 1% (system, 8)')).not.toEqual(seeded);
  expect(await summary('t USING SAMPLE 1%')).not.toEqual(await summary('t USING SAMPLE 1%'));
  await expect(db.query('FROM t USING SAMPLE 101%')).rejects.toThrow('cannot have 101 percent');
});
