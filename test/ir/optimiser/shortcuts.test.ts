import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Comparison } from '../../support/oracle.ts';

/** `events` has three row groups, and ascends in `id` and `day`. `days` has each key of a range, and `holes` does not. */
const TABLES = `
  CREATE TABLE events AS SELECT i::INT AS id, (i / 1000)::INT AS day, (i * 7919 % 10007)::INT AS score,
    nullif(i * 31 % 50, 7)::INT AS shop, (i / 4)::INT AS ticket, (i % 4)::INT AS line, 'k' || (i * 13 % 40) AS kind,
    CASE WHEN i % 9 = 0 THEN 'NaN'::DOUBLE ELSE i END AS level FROM generate_series(0, 139999) g(i);
  CREATE TABLE returns AS SELECT ticket, line, score FROM events WHERE id % 397 < 2;
  CREATE TABLE days AS SELECT i::INT AS d, (i / 30)::INT AS mon FROM generate_series(0, 2999) g(i);
  CREATE TABLE holes AS SELECT i::INT AS h FROM generate_series(0, 60) g(i) WHERE i <> 20;
  CREATE TABLE edited AS SELECT id, day, score FROM events WHERE id < 5000;
  DELETE FROM edited WHERE id < 3 OR score > 10000;
  CREATE TABLE part AS SELECT day, score, shop FROM events WHERE day BETWEEN 5 AND 100 AND score BETWEEN 9 AND 4000;
  CREATE TABLE spans AS SELECT nullif(i * 37 - 200, 22)::INT AS low, nullif(i * 37 - 203 + i % 11 * 9, 124)::INT AS high
    FROM generate_series(0, 299) g(i);
  CREATE TABLE gaps AS SELECT 'é' || nullif(i % 9, 0) AS s, md5(nullif(i, 3)::TEXT) AS u, nullif(i, 0) * -0.5::DOUBLE AS x,
    nullif(i % 90, 0) + 5 AS n, repeat('b', nullif(i % 4, 3)::INT) AS blank, NULL::TEXT AS nothing, repeat('x', i::INT % 300) AS long
    FROM generate_series(0, 2999) g(i);
  CREATE TABLE copied AS SELECT * FROM gaps WHERE n IS NULL OR n > 20;
  CREATE TABLE trimmed AS SELECT id, shop, kind, nullif(level, 'NaN') AS level FROM events;
  DELETE FROM trimmed WHERE id > 139990;
  CREATE TABLE empty (a INT);
  CREATE TABLE huge AS SELECT * FROM (VALUES (1, 9223372036854775807), (2, 4), (2, 5)) v(k, n);
`;

const DAILY = 'SELECT day, kind, sum(score) AS total FROM events GROUP BY day, kind';
const JOINED = 'SELECT id, mon FROM events JOIN days ON d = day';

/** A query, and what its pipelines must and must not show. */
type Case = readonly [sql: string, shown?: RegExp, hidden?: RegExp];

const CASES: Readonly<Record<string, readonly Case[]>> = {
  statistics: [
    ['SELECT count(*), count(shop), count(kind), min(score), max(day) FROM events', undefined, /scan/],
    ['SELECT min(day), max(day), min(score), max(score), count(shop) FROM part', undefined, /scan/],
    ['SELECT count(*), count(a), min(a) FROM empty', undefined, /scan/],
    ['SELECT count(*) FROM edited', undefined, /scan/],
    ['SELECT min(id), max(score), count(day) FROM edited', /scan/],
    ['SELECT min(shop), max(shop), min(kind), max(kind), min(level), max(level) FROM events', undefined, /scan/],
    ['SELECT min(s), max(s), min(u), max(u), min(x), max(x), min(n), max(n), count(s) FROM gaps', undefined, /scan/],
    ['SELECT min(s), max(s), min(u), max(u), min(x), max(x), min(n), max(n), count(s) FROM copied'],
    ['SELECT min(blank), max(blank), min(nothing), count(nothing) FROM gaps', undefined, /scan/],
    ['SELECT min(long), max(long) FROM gaps', /scan/],
    ['SELECT count(*), min(id), max(id), count(shop), min(kind), max(level) FROM trimmed', /merge_min/],
    [
      'SELECT count(*), sum(id) + (SELECT count(*) FROM events) FROM events WHERE day > (SELECT max(day) - 7 FROM events)',
      /keep 133 <= day/,
      /probe/,
    ],
    ['SELECT count(*) FROM events JOIN days ON d = day WHERE kind = (SELECT min(kind) FROM events)', /keep kind = /],
    ['SELECT count(*), max(m) FROM events, (SELECT max(a) AS m FROM empty) e WHERE id > m OR day = 1'],
    [
      'SELECT count(*), count(m) FROM holes LEFT JOIN (days CROSS JOIN (SELECT max(id) AS m FROM events) e) ON d = h + 2990',
    ],
    ['SELECT count(id) FROM trimmed', undefined, /scan/],
  ],
  'sums of one operand': [
    [
      'SELECT sum(shop), sum(shop + 1), sum(2 + shop), sum(shop - 3), avg(shop + 4) FROM events',
      undefined,
      /sum\(shop [+-]/,
    ],
    ['SELECT shop, sum(shop + 1), sum(shop + 2.5), sum(shop - 1.5), sum(DISTINCT shop + 1) FROM events GROUP BY shop'],
    ['SELECT sum(a + 1), sum(a + 2) FROM empty'],
  ],
  'shared relations': [
    [
      `WITH c AS (${DAILY}) SELECT a.kind, a.total, b.total FROM c a JOIN c b USING (kind) WHERE a.day = 3 AND b.day = 5`,
      /keep day IN \(3, 5\)/,
    ],
    [`WITH c AS (${DAILY}) SELECT count(*), max(a.total) FROM c a JOIN c b USING (kind) WHERE a.day = 3`],
    [
      `WITH c AS (${DAILY}) SELECT count(*), count(b.day) FROM c a LEFT JOIN c b ON a.total = b.total AND b.day = 2 WHERE a.kind = 'k1'`,
    ],
    [
      `SELECT count(*) FROM (${DAILY}) a WHERE total > (SELECT avg(total) FROM (${DAILY}) b)`,
      undefined,
      /scan events.*scan events/s,
    ],
    [
      'SELECT (SELECT sum(score) FROM events WHERE shop = 1), (SELECT max(id) FROM events WHERE shop = 1)',
      undefined,
      /scan events.*scan events/s,
    ],
    ['SELECT (SELECT sum(score) FROM events WHERE shop = 1), (SELECT sum(score) FROM events WHERE shop = 2)'],
    ['SELECT kind, shop, line, count(*), sum(score) FROM events WHERE day < 3 GROUP BY CUBE (kind, shop, line)'],
  ],
  'join keys': [
    [
      `WITH c AS (SELECT kind, total, rank() OVER (PARTITION BY kind ORDER BY day) AS n FROM (${DAILY}) t)
      SELECT sum(a.total - b.total) FROM c a, c b WHERE a.kind = b.kind AND a.n = b.n + 1`,
      undefined,
      /where|dictionary/,
    ],
    [
      `WITH c AS (SELECT kind, shop, count(*) AS n FROM events WHERE score < 500 GROUP BY ALL)
      SELECT count(*) FROM c a JOIN c b ON a.kind = b.kind AND a.n = b.n - 1`,
      undefined,
      /where/,
    ],
    [
      'SELECT count(*), sum(r.score) FROM events JOIN returns r USING (line, ticket)',
      /keep ticket\S* in returns \[b[iy]/,
    ],
    ['SELECT count(*), sum(r.score) FROM events LEFT JOIN returns r USING (line, ticket)'],
    [
      `SELECT count(*), sum(n) FROM (SELECT day, score FROM events UNION ALL SELECT day, score FROM part) u(day, n)
      JOIN days ON d = day WHERE mon = 1`,
      /scan part.*keep day\S* in days/s,
    ],
    [
      `SELECT count(*) FROM (SELECT day FROM events UNION ALL SELECT 31 UNION ALL SELECT 2) u JOIN days ON d = day WHERE mon = 1`,
    ],
  ],
  'joins without keys': [
    ['SELECT count(*), sum(id) FROM spans JOIN events ON score BETWEEN low AND high', /bucket/],
    [
      'SELECT count(*), count(low), sum(id) FROM events LEFT JOIN spans ON score > low AND score < high AND line = 1',
      /bucket/,
    ],
    ['SELECT count(*) FROM events WHERE NOT EXISTS (SELECT 1 FROM spans WHERE low <= shop AND shop < high)', /asof/],
    ['SELECT count(*), sum(a.id) FROM edited a JOIN edited b ON b.score BETWEEN a.score - 3 AND a.score + 2', /bucket/],
    ['SELECT count(*), count(id), sum(low) FROM spans LEFT JOIN edited ON score BETWEEN low AND high', /bucket/],
    ['SELECT count(*) FROM spans WHERE NOT EXISTS (SELECT 1 FROM edited WHERE score > low AND score < high)', /asof/],
    ['SELECT low, EXISTS (SELECT 1 FROM edited WHERE score BETWEEN low AND high) FROM spans', /asof/],
    ['SELECT count(*), sum(id) FROM spans JOIN events ON level BETWEEN low AND high', /bucket/],
    [
      `SELECT count(*), sum(id) FROM events JOIN (SELECT CASE low WHEN -200 THEN '-Infinity' ELSE low::DOUBLE END AS low,
      CASE low WHEN 59 THEN 'NaN' ELSE high::DOUBLE END AS high FROM spans) s ON level BETWEEN low AND high`,
      /bucket/,
    ],
    [
      'SELECT count(*), sum(id) FROM edited JOIN spans ON score = low OR id = high OR (day = low AND id < 50)',
      / on score/,
    ],
    [
      'SELECT count(*), count(low) FROM edited LEFT JOIN spans ON (score = low OR id = high) AND id <> low + 1',
      / on score/,
    ],
    ['SELECT count(*) FROM edited WHERE EXISTS (SELECT 1 FROM spans WHERE score = low OR id = high)', /(on|by) score/],
    ['SELECT count(*) FROM edited WHERE id < 9 OR NOT EXISTS (SELECT 1 FROM spans WHERE score = low OR id = high)'],
    [
      'SELECT EXISTS (SELECT 1 FROM events WHERE shop = 3), NOT EXISTS (SELECT 1 FROM events WHERE shop = 7)',
      /collect rows/,
    ],
  ],
  pivots: [
    [
      `SELECT mon, count(*), sum(CASE WHEN d % 7 = 0 THEN shop END), max(CASE WHEN d % 7 = 1 THEN score ELSE 0 END),
      avg(shop) FILTER (WHERE mon = 2), count(*) FILTER (WHERE d % 2 = 0 AND line = 1), sum(CASE WHEN mon > 1 THEN 1 ELSE shop END)
      FROM events JOIN days ON d = day GROUP BY mon`,
      /merge_sum/,
    ],
  ],
  'the first rows of a subquery': [
    [
      'SELECT sum(x) FROM spans, LATERAL (SELECT id - high AS x FROM edited WHERE day = low % 7 ORDER BY score, id LIMIT 2) l',
    ],
    [
      'SELECT count(x), sum(x) FROM spans LEFT JOIN LATERAL (SELECT coalesce(low, 1) + id AS x FROM edited WHERE day = low ORDER BY id LIMIT 1) l ON true',
    ],
    ['SELECT sum((SELECT id FROM edited WHERE score <= low ORDER BY score DESC, id LIMIT 1)) FROM spans', /asof/],
    [
      `SELECT count(*), count(id), sum(id) FROM spans LEFT JOIN LATERAL (SELECT id FROM edited
      WHERE day = low % 6 AND score > low AND score < high ORDER BY score, id DESC LIMIT 3 OFFSET 1) l ON true`,
      /asof/,
    ],
    [
      'SELECT sum((SELECT id FROM edited WHERE score < low ORDER BY score, id LIMIT 1 OFFSET 40)) FROM spans',
      undefined,
      /asof|outer \(/,
    ],
    [
      'SELECT sum((SELECT max(nullif(score, 5)) FROM edited WHERE nullif(score, 5) < low)), sum((SELECT min(id) FROM edited WHERE id >= high)) FROM spans',
      /asof/,
    ],
  ],
  'join elimination': [
    ['SELECT d, count(*) FROM days, events WHERE d = shop GROUP BY d', undefined, /days/],
    ['SELECT h, count(*) FROM holes, events WHERE h = shop GROUP BY h', /holes/],
    [
      'SELECT sum(score) FROM part LEFT JOIN holes ON h = shop LEFT JOIN days ON d = h AND mon < day',
      undefined,
      /holes|days/,
    ],
    ['SELECT sum(score), sum(mon) FROM part LEFT JOIN holes ON h = shop LEFT JOIN days ON d = h', /holes/],
    ['SELECT sum(score) FROM part LEFT JOIN days ON mon = shop', /days/],
    ['SELECT count(*) FROM days, events WHERE d = score', /days/],
    ['SELECT count(*), count(d) FROM holes LEFT JOIN (days JOIN part ON d = shop) ON d = h', undefined, /days/],
  ],
  'the running bound of a top-N': [
    ["SELECT * FROM events WHERE kind LIKE '%3' ORDER BY score, id LIMIT 30", /keep score <= the last/],
    ['SELECT id, kind FROM events WHERE score < 99 ORDER BY day DESC, id LIMIT 20 OFFSET 5', /keep day >= the last/],
    ['SELECT id FROM events WHERE id BETWEEN 9 AND 135000 ORDER BY id DESC LIMIT 3', /keep id >= the last/],
    ['SELECT id FROM events ORDER BY kind DESC, id DESC LIMIT 3', /keep kind >= the last/],
    [`${JOINED} ORDER BY id LIMIT 7`, /the last/],
    ['SELECT id FROM events ORDER BY shop DESC, id DESC LIMIT 3', undefined, /the last/],
    ['SELECT id FROM events ORDER BY id LIMIT 0'],
  ],
};

let comparison: Comparison;
beforeAll(async () => {
  comparison = await Comparison.open('duckdb');
  await comparison.exec(TABLES);
});
afterAll(() => comparison.close());

describe.for(Object.entries(CASES))('%s', ([, cases]) => {
  test.for(cases)('%s', async ([sql, shown, hidden]) => {
    await comparison.expectSame(sql);
    const pipelines = String(await comparison.db.explain(sql, { format: 'ir' }));
    if (shown) expect(pipelines).toMatch(shown);
    if (hidden) expect(pipelines).not.toMatch(hidden);
  });
});

test('a sum whose operand overflows still fails beside its kin', async () => {
  await expect(comparison.db.query('SELECT sum(n + 1), sum(n - 1) FROM huge')).rejects.toThrow(/out of range/);
});

test('a key that would overflow in a row without a partner does not fail', async () => {
  const sql = 'SELECT count(*) FROM huge a JOIN huge b ON a.k + 1 = b.k + 1 AND a.n = b.n + 1 WHERE a.k = 2';
  expect((await comparison.db.query(sql)).rows()).toEqual([[1]]);
});

test('a stretch of a calendar is taken to lie among the facts', async () => {
  const plan = String(await comparison.db.explain(`${JOINED} WHERE mon = 2`, { format: 'plan' }));
  const rows = Number(/join.*~([\d,]+) rows/.exec(plan)?.[1].replaceAll(',', ''));
  expect(rows / 30_000).toBeGreaterThan(0.5);
});
