import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { expectFailure, MODES, rowsOf, testInBothModes } from '../support/modes.ts';

const numbers = (count: number) => `generate_series(1, ${count}) AS s(i)`;

testInBothModes('queries leave no memory behind, even when they fail', async (db) => {
  await db.exec(`CREATE TABLE t AS SELECT i, 'v' || i % 100 AS v FROM ${numbers(5000)}`);
  const before = db.memoryUsage();
  for (let round = 0; round < 20; round++) {
    await db.query('SELECT a.v, count(*) FROM t a JOIN t b ON a.i = b.i + $1 GROUP BY 1 ORDER BY 2', [round]);
    await expectFailure(db, 'SELECT v, sum(1 / (5000 - i)) FROM t GROUP BY v', 'DIVISION_BY_ZERO');
  }
  expect(db.memoryUsage()).toEqual(before);
});

testInBothModes('memory stays level while rows come and go', async (db) => {
  await db.exec(`CREATE TABLE t AS SELECT i, md5(i::text) AS v FROM ${numbers(2000)}`);
  const { tableBytes } = db.memoryUsage();
  for (let round = 0; round < 30; round++) {
    await db.exec(`
      INSERT INTO t SELECT i + 2000, v FROM t WHERE i <= 500;
      UPDATE t SET v = reverse(v) WHERE i % 3 = 0;
      DELETE FROM t WHERE i > 2000`);
  }
  expect(db.memoryUsage().tableBytes).toBeLessThan(3 * tableBytes);
  await db.exec('DROP TABLE t');
  expect(db.memoryUsage()).toEqual({ tableBytes: 0 });
});

test.for(MODES)('a statement that passes the memory limit fails alone, %s', async (mode) => {
  const db = await Database.open(undefined, { mode, memoryLimit: 4 * 2 ** 20 });
  await db.exec('CREATE TABLE t AS SELECT 1 AS x');
  await db.exec('SET spill = never');
  await expectFailure(db, `SELECT i FROM ${numbers(1e9)} ORDER BY -i`, 'OUT_OF_MEMORY');
  await expectFailure(db, `SELECT count(DISTINCT 'v' || i) FROM ${numbers(1e9)}`, 'OUT_OF_MEMORY');
  await expectFailure(db, `CREATE TABLE u AS SELECT random() AS r FROM ${numbers(1e9)}`, 'OUT_OF_MEMORY');
  expect(await rowsOf(db, `SELECT i FROM t, ${numbers(1e6)} ORDER BY -i LIMIT 1`)).toEqual([[1e6]]);
});

test('a new table may take most of the memory that its compiled query works in', async () => {
  const db = await Database.open(undefined, { mode: 'compiled', memoryLimit: 3e6, threads: 3 });
  await db.exec(`
    CREATE TABLE s AS SELECT i::int AS i, i % 100 AS k, 'name ' || i % 50 AS n FROM ${numbers(400_000)};
    CREATE TABLE t AS SELECT i, k, n || ' of ' || i % 10 AS v, k::float8 AS d FROM s`);
  expect(await rowsOf(db, 'SELECT count(*), sum(k), max(v) FROM t')).toEqual([[400_000, 19_800_000, 'name 9 of 9']]);
  await db.close();
});

test.for([
  `SELECT repeat('x', 3500000)`,
  `SELECT repeat('x', 499999) || i FROM ${numbers(7)}`,
  `SELECT string_agg(repeat('x', 999) || i % 10, '') FROM ${numbers(3500)}`,
])('text that fits the memory only once is a result in compiled mode too: %s', async (sql) => {
  const db = await Database.open(undefined, { mode: 'compiled', memoryLimit: 4.8e6 });
  expect((await rowsOf(db, sql)).join('')).toHaveLength(3_500_000);
  await db.close();
});
