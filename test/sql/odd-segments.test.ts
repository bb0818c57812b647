import { afterAll, beforeAll, expect, test } from 'vitest';
import { Comparison } from '../support/oracle.ts';

/**
 * In the second of four row groups, `s` has no dictionary and `n` has runs. `page` has other values in each group, and
 * `visit` has too many to merge once that group is counted.
 */
const TABLE = `
  CREATE TABLE t AS SELECT i,
    CASE WHEN i % 11 = 0 THEN NULL WHEN i >> 16 = 1 AND i % 50 > 0 THEN 'City ' || i ELSE 'City ' || i * i % 199 END AS s,
    CASE WHEN i >> 16 = 1 THEN nullif(i >> 13, 9) * 500000000 ELSE i * i % 199 * 1000000000 END AS n,
    CASE WHEN i % 13 = 0 THEN NULL WHEN i >> 16 IN (1, 3) THEN 'Visit ' || i ELSE 'Visit ' || i * i % 199 END AS visit
  FROM generate_series(0::BIGINT, 269999) g(i);
  DELETE FROM t WHERE i % 1000 = 1`;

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
  ["SELECT visit LIKE '%6', count(*) FROM t GROUP BY 1", 'as entries'],
  ['SELECT upper(substr(visit, 1, 7)), count(*) FROM t GROUP BY 1', 'as entries'],
])('%s', async ([sql, step]) => {
  expect(await comparison.db.explain(sql, { format: 'ir' })).toContain(step);
  await comparison.expectSame(sql);
});
