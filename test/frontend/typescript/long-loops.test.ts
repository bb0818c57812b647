import { expect } from 'vitest';
import type { Database } from '../../../runtime/index.ts';
import { expectFailure, rowsOf, testInBothModes } from '../../support/modes.ts';

const INLINED = { args: ['INTEGER'], returns: 'INTEGER', inline: 'require' } as const;

/** `counted(x)` makes `x` rounds and gives `x`. It never ends for a negative `x`. */
async function prepare(db: Database): Promise<void> {
  await db.defineFunction('counted', INLINED, (x) => {
    let rounds = 0;
    while (rounds !== x) rounds++;
    return rounds;
  });
  await db.exec(`
    CREATE TABLE t AS SELECT i::INT AS i, (i % 7)::INT AS k, nullif(i % 5, 0)::INT * 20 AS n, 'v' || i % 3 AS v
    FROM generate_series(1, 60) s(i)`);
}

const PLACES = [
  'SELECT i, v || i, f(n), v FROM t ORDER BY i',
  'SELECT i FROM t WHERE f(n + i) > 70 ORDER BY i',
  'SELECT sum(f(a.i + b.i)) FROM t a JOIN t b USING (k)',
  'SELECT count(*), count(b.i) FROM t a LEFT JOIN t b ON a.k = b.k AND f(a.i + b.n) > 90',
  'SELECT count(*) FROM t a JOIN t b ON f(a.n) = f(b.i)',
  'SELECT f(n), max(v), sum(f(i)) FROM t GROUP BY 1 ORDER BY 1',
  'SELECT i, f(n) FROM t ORDER BY f(i) DESC LIMIT 3',
  'SELECT sum(f(i)) OVER (PARTITION BY k ORDER BY i), lag(i, f(k)) OVER (ORDER BY i) FROM t ORDER BY i',
  'SELECT count(*) FROM t, generate_series(1, f(n)) s(j)',
  'WITH RECURSIVE r(x) AS (SELECT 1 UNION ALL SELECT f(x) + 1 FROM r WHERE x < 9) SELECT sum(x) FROM r',
];

/** The rows that do not reach these calls would keep them from ending. */
const CONDITIONALS = `SELECT CASE WHEN i < 30 THEN f(30 - i) WHEN f(i - 30) > 9 THEN f(i - 40) ELSE n END,
  coalesce(CASE WHEN i < 20 THEN i END, f(n), f(i - 20)), i > 9 AND f(i - 9) > n, i < 9 OR f(i - 9) > n FROM t ORDER BY i`;

testInBothModes('a loop that is suspended again and again gives its result, wherever it stands', async (db) => {
  await prepare(db);
  await db.exec('SET morsel_rows = 16');
  for (const sql of [...PLACES, CONDITIONALS]) {
    const plain = await db.query(sql.replaceAll('f(', '('), [], { mode: 'interpreted' });
    expect(await rowsOf(db, sql.replaceAll('f(', 'counted(')), sql).toEqual(plain.rows());
  }
});

testInBothModes('a call that never ends can be cancelled, wherever it stands', async (db) => {
  await prepare(db);
  const before = db.memoryUsage();
  for (const sql of [...PLACES, 'SELECT f(1)']) {
    const query = db.query(sql.replaceAll('f(', 'counted(-100000 + '), [], { signal: AbortSignal.timeout(40) });
    await expect(query, sql).rejects.toMatchObject({ code: 'CANCELLED' });
  }
  expect(db.memoryUsage()).toEqual(before);
});

testInBothModes('threads leave their loops when the query is cancelled', async (db) => {
  await prepare(db);
  await db.exec('SET threads = 2');
  const sql = 'SELECT sum(counted(-(i % 1000000)::INT - 1)) FROM generate_series(1, 1000000000) s(i)';
  await expect(db.query(sql, [], { signal: AbortSignal.timeout(200) })).rejects.toMatchObject({ code: 'CANCELLED' });
  expect(await rowsOf(db, 'SELECT sum(counted(i)) FROM t')).toEqual([[1830]]);
});

testInBothModes('a stream hands on rows before a later call has ended', async (db) => {
  await prepare(db);
  await db.exec('SET morsel_rows = 64');
  const sql =
    "SELECT 'row ' || i, counted(CASE WHEN i < 9000 THEN i % 9 ELSE -1 END::INT) FROM generate_series(0, 9999) s(i)";
  const rows = [];
  for await (const batch of db.stream(sql)) if (rows.push(...batch.rows()) >= 4000) break;
  expect(rows).toEqual(rows.map((_, i) => [`row ${i}`, i % 9]));
});

testInBothModes('a long loop runs once, so a function beside it is called once for each row', async (db) => {
  await prepare(db);
  let calls = 0;
  await db.defineFunction('noted', { ...INLINED, inline: 'never' }, (x) => x + 0 * ++calls);
  expect(await rowsOf(db, 'SELECT counted(noted(i) * 140000) FROM t WHERE i = 1')).toEqual([[140000]]);
  expect(calls).toBe(1);
  await expectFailure(db, 'SELECT 1 LIMIT counted(-1)', 'LIMIT_EXCEEDED', 'outside a query');
});
