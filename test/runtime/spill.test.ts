import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { withFolder } from '../support/folder.ts';
import { expectFailure, MODES, rowsOf, testInBothModes } from '../support/modes.ts';
import { sqlSuite } from '../support/sql-suite.ts';

const memoryLimit = 2 ** 19;
const COUNT = 30_000;

/** `k` is a permutation, spread too widely to index an array. */
const ROWS = `(SELECT i, (i * 7919::bigint) % ${COUNT} * 1000003 AS k FROM generate_series(1, ${COUNT}) AS s(i))`;

const LARGE_QUERIES = {
  grouping: `SELECT count(*), max(n), sum(t) FROM (SELECT count(*) AS n, sum(i) AS t FROM ${ROWS} r GROUP BY k) g`,
  distinct: `SELECT count(DISTINCT 'v' || k) FROM ${ROWS} r`,
  join: `SELECT count(*), sum(a.i * (b.i % 7)) FROM ${ROWS} a FULL JOIN ${ROWS} b ON a.k = b.k + 5000015`,
  'join on one value': `SELECT count(*), sum(b.i) FROM (SELECT i - 1 AS n FROM ${ROWS} r) a
    LEFT JOIN (SELECT i, i / 1e9::int AS zero, 'v' || k AS v FROM ${ROWS} r) b ON n = zero AND v > 'v5' || n`,
  'full join on NULLs': `SELECT count(*), sum(a.i), max(b.v) FROM (SELECT i, CASE WHEN i < 9 THEN i END AS n FROM ${ROWS} r) a
    FULL JOIN (SELECT 'v' || k AS v, CASE WHEN i BETWEEN 5 AND 20 THEN i END AS n FROM ${ROWS} r) b USING (n)`,
  'stable sort': `SELECT i, 'v' || k FROM ${ROWS} r ORDER BY i % 10 = 0 DESC`,
  offset: `SELECT i, 'v' || k FROM ${ROWS} r ORDER BY k OFFSET ${COUNT - 3}`,
  window: `SELECT sum(i * r) FROM (SELECT i, rank() OVER (PARTITION BY i % 100 ORDER BY k) AS r FROM ${ROWS} r) w`,
  'shared CTE': `WITH c AS (SELECT i, 'v' || k AS v FROM ${ROWS} r) SELECT max(v), sum(i) FROM c WHERE v > (SELECT min(v) FROM c)`,
};

describe.for(MODES)('past the memory limit, %s', (mode) => {
  let db: Database;
  let ample: Database;
  beforeAll(async () => {
    db = await Database.open(undefined, { mode, memoryLimit, threads: 1 });
    ample = await Database.open(undefined, { mode: 'interpreted' });
  });
  afterAll(() => Promise.all([db.close(), ample.close()]));
  afterEach(() => {
    vi.unstubAllEnvs();
    expect(db.memoryUsage()).toEqual({ tableBytes: 0 });
  });

  test.for(Object.entries(LARGE_QUERIES))('a %s spills and finishes', async ([, sql]) => {
    const result = await db.query(sql);
    expect(result.stats.spilledBytes).toBeGreaterThan(0);
    expect(result.stats.peakBytes).toBeLessThanOrEqual(memoryLimit);
    expect(JSON.stringify(result.rows())).toBe(JSON.stringify((await ample.query(sql)).rows()));
  });

  test('concurrent queries spill in turn', async () => {
    const queries = [LARGE_QUERIES.distinct, LARGE_QUERIES.grouping, LARGE_QUERIES.distinct];
    const results = await Promise.all(queries.map((sql) => db.query(sql)));
    expect(results.map((result) => result.rows()[0][0])).toEqual([COUNT, COUNT, COUNT]);
  });

  test('a window partition that is too large by itself fails clearly', () =>
    expectFailure(
      db,
      `SELECT max(v) FROM (SELECT lag('v' || k) OVER (ORDER BY k) AS v FROM ${ROWS} r) w`,
      'OUT_OF_MEMORY',
    ));

  test('a stream that is left early has no file in the temporary folder', () =>
    withFolder(async (folder) => {
      vi.stubEnv('TMPDIR', folder);
      for await (const batch of db.stream(LARGE_QUERIES['stable sort'])) {
        expect(batch.rows()[0][0]).toBe(10);
        expect(readdirSync(folder)).toEqual([]);
        break;
      }
    }));

  test('a temporary folder that is missing is named', () =>
    withFolder(async (folder) => {
      vi.stubEnv('TMPDIR', join(folder, 'missing'));
      await expectFailure(db, LARGE_QUERIES.distinct, 'IO_ERROR', /temporary file ".*missing/);
    }));

  test('a query can be cancelled while it spills', async () => {
    const endless = db.query('SELECT i FROM generate_series(1, 2000000000) s(i) ORDER BY -i', [], {
      signal: AbortSignal.timeout(200),
    });
    await expect(endless).rejects.toMatchObject({ code: 'CANCELLED' });
  });
});

test('a database without file access does not spill', async () => {
  const db = await Database.open(undefined, { memoryLimit, fileAccess: false });
  await expectFailure(db, LARGE_QUERIES.distinct, 'OUT_OF_MEMORY');
});

const SETUP = `
  CREATE TABLE t (i INT, x FLOAT8, b BIGINT);
  INSERT INTO t VALUES (1, 0, 1), (2, '-0', 9007199254740993), (3, 'NaN', NULL), (4, -('NaN'::float8), 2), (5, NULL, NULL);
  SET spill = always`;

sqlSuite('with spilling forced', SETUP, ({ gives }) => {
  gives('SELECT min(i), count(*) FROM t GROUP BY x ORDER BY 1', [
    [1, 2],
    [3, 2],
    [5, 1],
  ]);
  gives('SELECT count(*) FROM t a JOIN t b ON a.x = b.x', [[8]]);
  gives('SELECT a.i, b.i FROM t a JOIN t b ON a.i = b.b ORDER BY 1', [
    [1, 1],
    [2, 4],
  ]);
  gives('SELECT count(*) FROM t a JOIN t b ON a.b IS NOT DISTINCT FROM b.b', [[7]]);
  gives('SELECT i FROM t ORDER BY x DESC', [[5], [3], [4], [1], [2]]);
  gives('SELECT i FROM t WHERE false ORDER BY x', []);
  gives(`SELECT string_agg(i::text, '' ORDER BY i DESC) FROM t GROUP BY i % 2 ORDER BY 1`, [['42'], ['531']]);
  gives('SELECT count(*) FROM (SELECT 1 FROM generate_series(1, 200) GROUP BY random() < 0.5) g', [[2]]);
  gives('WITH c AS (SELECT random() AS r FROM t) SELECT count(*) FROM c a JOIN c b USING (r)', [[5]]);
  gives('WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT n FROM r LIMIT 2', [[1], [2]]);
});

testInBothModes('the query of a write spills', async (db) => {
  await db.exec(SETUP);
  for (const sql of [
    'CREATE TABLE u AS SELECT i FROM t ORDER BY i DESC',
    'DELETE FROM u WHERE i IN (SELECT b FROM t)',
  ]) {
    expect((await db.query(sql)).stats.spilledBytes).toBeGreaterThan(0);
  }
  expect(await rowsOf(db, 'SELECT i FROM u')).toEqual([[5], [4], [3]]);
});
