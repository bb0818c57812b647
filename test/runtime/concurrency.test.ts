import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { rowsOf, testInBothModes } from '../support/modes.ts';

const ENDLESS_QUERIES = [
  'SELECT sum(i % 7) FROM generate_series(1, 1000000000000) AS s(i)',
  'SELECT count(*) FROM generate_series(1, 1000000000) AS s(i), generate_series(1, 10000) AS t(j) WHERE i % j = 1',
  'SELECT sum(i % 7) FROM (VALUES (1000000000000), (5)) AS v(n), generate_series(1, n) AS s(i)',
  'WITH t AS (SELECT i FROM generate_series(1, 100000) AS s(i)) SELECT sum((a.i + b.i * c.i + d.i) % 7) FROM t a, t b, t c, t d',
  'WITH RECURSIVE r(x) AS (SELECT 1 UNION ALL SELECT -x FROM r) SELECT count(*) FROM r',
];

testInBothModes('a timer cancels a running query, which frees all that it held', async (db) => {
  await db.query('SELECT 1');
  for (const sql of ENDLESS_QUERIES) {
    await expect(db.query(sql, [], { signal: AbortSignal.timeout(100) })).rejects.toMatchObject({ code: 'CANCELLED' });
  }
  expect(db.memoryUsage()).toEqual({ tableBytes: 0 });
});

test('the interpreter can be cancelled, and gives rows, while one row fans out', async () => {
  const db = await Database.open(undefined, { mode: 'interpreted' });
  const from = 'FROM (VALUES (2000000000), (1)) AS v(k), generate_series(1, k) AS s(i)';
  const counting = db.query(`SELECT count(*) ${from}, generate_series(1, i) AS t(j)`, [], {
    signal: AbortSignal.timeout(20),
  });
  await expect(counting).rejects.toMatchObject({ code: 'CANCELLED' });
  const numbers: unknown[] = [];
  for await (const batch of db.stream(`SELECT i ${from}`)) if (numbers.push(...batch.rows().flat()) > 20_000) break;
  expect(numbers.every((i, at) => i === at + 1)).toBe(true);
  await db.close();
});

testInBothModes('other statements run beside a long query', async (db) => {
  const controller = new AbortController();
  const long = db.query(ENDLESS_QUERIES[0], [], { signal: controller.signal });
  await db.exec('CREATE TABLE t AS SELECT 1 AS x');
  expect(await rowsOf(db, 'SELECT x FROM t')).toEqual([[1]]);
  controller.abort();
  await expect(long).rejects.toMatchObject({ code: 'CANCELLED' });
});

testInBothModes('a call can leave the queue behind a long write, and a cancelled write changes nothing', async (db) => {
  await db.exec('CREATE TABLE t (x BIGINT)');
  const controller = new AbortController();
  const write = db.exec(`INSERT INTO t ${ENDLESS_QUERIES[0]}`, { signal: controller.signal });
  const waiting = db.exec('INSERT INTO t VALUES (1)', { signal: AbortSignal.timeout(20) });
  await expect(waiting).rejects.toMatchObject({ code: 'CANCELLED' });
  controller.abort();
  await expect(write).rejects.toMatchObject({ code: 'CANCELLED' });
  expect(await rowsOf(db, 'SELECT count(*) FROM t')).toEqual([[0]]);
});

testInBothModes('each of many overlapping queries sees just the writes before it', async (db) => {
  await db.exec('CREATE TABLE t AS SELECT i FROM generate_series(1, 100000) AS s(i)');
  const counts = [];
  const deletions = [];
  for (let round = 1; round <= 4; round++) {
    counts.push(rowsOf(db, 'SELECT count(*) FROM t a JOIN t b USING (i)'));
    deletions.push(db.query('DELETE FROM t WHERE i <= $1', [round * 25000]));
  }
  await Promise.all([...deletions, db.close()]);
  expect((await Promise.all(counts)).flat(2)).toEqual([100000, 75000, 50000, 25000]);
});
