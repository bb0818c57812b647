import { afterAll, beforeAll, expect, test } from 'vitest';
import { Comparison } from '../support/oracle.ts';

/** In the second row group of `t`, `s` has no dictionary and `n` has runs. Three groups of `u` have too many values to merge. */
const TABLE = `
  CREATE TABLE t AS SELECT i,
    CASE WHEN i % 11 = 0 THEN NULL WHEN i >> 16 = 1 AND i % 50 > 0 THEN 'City ' || i ELSE 'City ' || i * i % 199 END AS s,
    CASE WHEN i >> 16 = 1 THEN nullif(i >> 13, 9) * 500000000 ELSE i * i % 199 * 1000000000 END AS n
  FROM generate_series(0::BIGINT, 269999) g(i);
  DELETE FROM t WHERE i % 1000 = 1;
  CREATE TABLE u AS SELECT i,
    CASE WHEN i % 13 = 0 THEN NULL WHEN (i >> 16) % 3 = 1 AND i % 50 > 0 THEN 'V' || i ELSE 'V' || i % 99 END AS visit
  FROM generate_series(0, 599999) g(i)`;

let comparison: Comparison;
beforeAll(async () => {
  comparison = await Comparison.open('duckdb');
  await comparison.exec(TABLE);
});
afterAll(() => comparison.close());

test.for([
  ['SELECT s, count(*) FROM t GROUP BY s ORDER BY 2 DESC, s NULLS FIRST LIMIT 120', 's as codes'],
  ['SELECT n, count(*) FROM t GROUP BY n', '[array]'],
  ["SELECT min(s), max(s), count(s) FROM t WHERE s > 'City 70000'", 's as codes'],
  ["SELECT sum(i) FROM t WHERE s IN ('City 4', 'City 70002', 'City 9', 'none')", 's as codes'],
  ["SELECT sum(i) FROM t WHERE s NOT IN ('City 4', 'City 70002')", 's as codes'],
  ["SELECT s, count(*) FROM t WHERE s LIKE '%777%' OR s = 'City 4' GROUP BY s", 'as entries'],
  ["SELECT sum(i) FROM t WHERE s LIKE 'City 7%'", 'as entries'],
  ["SELECT coalesce(lower(s), 'city 4') = 'city 4', sum(length(s)) FROM t GROUP BY 1", 'as entries'],
  ["SELECT count(visit LIKE '%6'), sum((visit LIKE '%6')::INTEGER) FROM u", 'as entries'],
  ["SELECT count(*) FROM u WHERE visit < 'V7' AND visit NOT IN ('V4', 'V100001')", 'as entries'],
  [
    'SELECT visit, count(*), avg(i), max(visit) FROM u WHERE i % 3 > 0 GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 120',
    'visit as codes',
  ],
  ['SELECT i, lower(visit) FROM u WHERE i % 3 > 0 ORDER BY 2 DESC NULLS LAST, 1 LIMIT 50', 'as entries'],
])('%s', async ([sql, step]) => {
  expect(await comparison.db.explain(sql, { format: 'ir' })).toContain(step);
  await comparison.expectSame(sql);
});
