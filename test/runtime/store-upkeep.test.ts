import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { MorselQueue } from '../../runtime/execution/threads/morsel-queue.ts';
import { answerOf, findDifference } from '../../ssb/answer.ts';
import { Comparison, isOrdered } from '../support/oracle.ts';

const SETUP = `
  CREATE TABLE t AS SELECT i, i * 7919 % 60000 AS d, (i * 7919 % 90001) * 1000003 AS k, i % 9 AS m,
    CASE WHEN i % 11 > 0 THEN 'w' || i % 70001 END AS word
  FROM generate_series(1::BIGINT, 150000) AS s(i)`;

/** Each is large enough that its store is moved, zeroed or rehashed in calls of their own. */
const QUERIES = {
  'hashed groups':
    'SELECT count(*), sum(n * n), sum(s % 97), sum(k % 89) FROM (SELECT k, count(*) n, sum(i) s FROM t GROUP BY k) g',
  'groups that keep text':
    "SELECT count(*), count(w), count(DISTINCT low), max(low) FROM (SELECT word || m % 2 AS w, min(i || '!') low FROM t GROUP BY 1) g",
  'an array of groups':
    "SELECT count(*), sum(d * n), sum(s % 97), min(high) FROM (SELECT d, count(*) n, sum(i) s, max(i || '!') high FROM t GROUP BY d) g",
  'groups that come again long after':
    "SELECT count(*), sum(n * n), sum(s % 97), max(high) FROM (SELECT count(*) n, sum(i) s, max(i || '!') high FROM t GROUP BY k % 9001 * 1000003, k % 9001 * i / i) g",
  'keys too long for a page':
    "SELECT count(*), count(a), sum(length(a) * n), sum(length(b)), max(a) FROM (SELECT repeat(word, CASE WHEN d % 100 = 0 THEN 500 ELSE 1 END) a, repeat('x', (i % 70001 % 40)::INTEGER) || i % 70001 b, count(*) n FROM t GROUP BY 1, 2) g",
  'groups that see the order of their rows':
    "SELECT count(*), sum(length(s)), max(s), min(s) FROM (SELECT string_agg(i::TEXT, ',' ORDER BY i) s FROM t GROUP BY k) g",
  'a union': 'SELECT count(*), sum(k % 89) FROM (SELECT k FROM t UNION SELECT k + m * 1000003 FROM t) u',
  'a hash join': 'SELECT count(*), sum(a.i * b.m) FROM t a JOIN t b ON a.k = b.k',
  'a join by slot': 'SELECT count(*), sum(a.i * b.m) FROM t a JOIN t b ON a.d = b.d',
  'a join by rank': 'SELECT count(*), sum(a.i * b.m) FROM t a JOIN t b ON a.d * 50 = b.d * 25',
  'a long top-N': 'SELECT sum(i), count(word) FROM (SELECT i, word FROM t ORDER BY k, i LIMIT 20000) top',
  'window positions':
    'SELECT sum(r * i), sum(d), sum(n) FROM (SELECT i, rank() OVER w r, dense_rank() OVER w d, count(*) OVER w n FROM t WINDOW w AS (PARTITION BY m ORDER BY i / 5000)) x',
  'a sort by doubles of all sizes':
    "SELECT i FROM t WHERE m < 3 ORDER BY CASE i % 50 WHEN 0 THEN 'NaN' WHEN 1 THEN NULL WHEN 2 THEN '-0' WHEN 3 THEN '0' ELSE (d - 30000) * power(2::FLOAT8, i % 200 - 100) END DESC NULLS LAST, i",
  'a sort by keys with few values':
    'SELECT i FROM t WHERE d < 20000 ORDER BY i / i, nullif(m / 3, 1) NULLS FIRST, (m % 2)::FLOAT8, -k, i',
  medians: 'SELECT d % 70, median(k), quantile_disc(nullif(d, m), 0.25), count(*) FROM t GROUP BY 1',
  'rows of every kind': 'SELECT i, word, k * 100000000 AS big FROM t WHERE m > 4 ORDER BY i',
};

/** In each, one row makes enough rounds to be suspended many times. */
const LONG_ROWS = {
  'a product':
    "SELECT a.i, count(*), sum(b.d * c.m), max(b.i || '-' || c.i) FROM t a, t b, t c WHERE a.i < 12 AND b.i < 150 AND c.i < 200 GROUP BY 1",
  'outer joins':
    'SELECT count(*), count(c.i), sum(b.i * c.i) FROM (SELECT * FROM t WHERE i < 20) a LEFT JOIN (SELECT * FROM t WHERE i < 900) b ON a.m = b.m LEFT JOIN (SELECT * FROM t WHERE i < 800) c ON b.m = c.m + 1',
  'a search':
    'SELECT i FROM t a WHERE i < 1500 AND EXISTS (SELECT 1 FROM t b WHERE b.i < 1400 AND b.i * a.i % 9973 = 1)',
  'a series':
    'SELECT i, sum(j % 7) FROM (SELECT i FROM t WHERE i < 5) a, generate_series(1, i * 10000) s(j) GROUP BY i',
  'a frame':
    'SELECT max(s), min(s) FROM (SELECT max(k) OVER (ORDER BY i ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) s FROM t) x',
};

let comparison: Comparison;

beforeAll(async () => {
  comparison = await Comparison.open('duckdb');
  await comparison.exec(SETUP);
});

afterAll(() => comparison.close());
afterEach(() => vi.restoreAllMocks());

/** The main thread would often be done before a worker has arrived, so it leaves them the first morsels of each job. */
function holdBackMainThread(): void {
  const { claim } = MorselQueue.prototype;
  const looks = new WeakMap<MorselQueue, number>();
  vi.spyOn(MorselQueue.prototype, 'claim').mockImplementation(function (this: MorselQueue) {
    looks.set(this, (looks.get(this) ?? 0) + 1);
    return (looks.get(this) ?? 0) > 4 ? claim.call(this) : undefined;
  });
}

async function expectRight(settings: string, sql: string): Promise<void> {
  const { db, oracle } = comparison;
  await db.exec(`RESET ALL; ${settings}`);
  holdBackMainThread();
  const result = await db.query(sql, [], { mode: 'compiled', exact: true });
  expect(findDifference(answerOf(result), await oracle.answer(sql), isOrdered(sql))).toBeUndefined();
}

describe.for([1, 3])('on %i threads', (threads) => {
  test.for(Object.entries(QUERIES))('%s', ([, sql]) =>
    expectRight(`SET threads = ${threads}; SET morsel_rows = 2000`, sql),
  );
});

describe.for([1, 2])('long rows on %i threads', (threads) => {
  test.for(Object.entries(LONG_ROWS))('%s', async ([, sql]) => {
    await expectRight(`SET threads = ${threads}; SET morsel_rows = 64`, sql);
    expect(await comparison.db.explain(sql, { format: 'wat' })).toContain('(call $suspend)');
  });
});

test('a stream hands on part of a row', async () => {
  const { db } = comparison;
  await db.exec('RESET ALL');
  const sql = "SELECT j, 'n' || j FROM (VALUES (1000000000000), (1)) v(n), generate_series(1, n) s(j)";
  let next = 1;
  for await (const batch of db.stream(sql, [], { mode: 'compiled' })) {
    expect(batch.rows().every(([j, text], row) => j === next + row && text === `n${j}`)).toBe(true);
    next += batch.rowCount;
    if (next > 200_000) break;
  }
  expect(next).toBeGreaterThan(200_000);
});
