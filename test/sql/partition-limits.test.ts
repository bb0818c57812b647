import { afterAll, beforeAll, expect, test } from 'vitest';
import { Comparison } from '../support/oracle.ts';

const TABLE = `CREATE TABLE t AS SELECT i, nullif(i * 31 % 23, 5) AS p, 'p' || i % 7 || i % 5 AS name,
  CASE i % 97 WHEN 0 THEN 'NaN' WHEN 1 THEN NULL WHEN 2 THEN '-0' ELSE (i * i % 41)::FLOAT8 END AS x,
  CASE WHEN i % 13 > 0 THEN 'w' || i * 7919 % 5003 END AS word FROM generate_series(1, 6000) g(i)`;

const numbered = (call: string, condition: string, columns = 'i, n'): string =>
  `SELECT ${columns} FROM (SELECT *, ${call} AS n FROM t) w WHERE ${condition}`;

const LIMITED = [
  numbered('row_number() OVER (PARTITION BY p ORDER BY x DESC NULLS LAST, i)', 'n <= 2'),
  numbered('row_number() OVER (PARTITION BY p ORDER BY i DESC)', 'n BETWEEN 4 AND 11 AND i % 2 = 0'),
  numbered("row_number() OVER (PARTITION BY name || '!', i % 2 ORDER BY word || '?' NULLS FIRST, i)", 'n = 3'),
  numbered('row_number() OVER (PARTITION BY x)', 'n = 1', 'count(*), sum(n)'),
  numbered('row_number() OVER (ORDER BY word DESC NULLS LAST, i)', 'n < 40'),
  numbered('rank() OVER (PARTITION BY p ORDER BY x NULLS LAST)', 'n IN (1, 2, 3, 4, 5, 6, 7, 8, 9)'),
  numbered('rank() OVER (PARTITION BY p, p ORDER BY p, x NULLS FIRST)', 'n = 1'),
  numbered('dense_rank() OVER (PARTITION BY p ORDER BY x DESC NULLS LAST)', 'n <= 5'),
  numbered('dense_rank() OVER (PARTITION BY name ORDER BY word NULLS FIRST)', 'n = 2'),
  'SELECT i FROM t QUALIFY rank() OVER (PARTITION BY p ORDER BY x NULLS LAST) <= 2',
  'SELECT DISTINCT ON (p) p, i FROM t ORDER BY p, x DESC NULLS LAST, i',
  'SELECT s.p, l.i FROM range(30) s(p), LATERAL (SELECT i FROM t WHERE t.p = s.p ORDER BY x NULLS LAST, i LIMIT 2 OFFSET 1) l',
];

/** These read rows that lie past the limit. */
const UNLIMITED = [
  numbered(
    'lead(i) OVER (PARTITION BY p ORDER BY i) AS v, row_number() OVER (PARTITION BY p ORDER BY i)',
    'n = 1',
    'i, v',
  ),
  numbered(
    'ntile(99) OVER (PARTITION BY p ORDER BY i) AS v, row_number() OVER (PARTITION BY p ORDER BY i)',
    'n < 9',
    'i, v',
  ),
  numbered('row_number() OVER (PARTITION BY p ORDER BY i)', 'n = 1 OR n > 255'),
];

let comparison: Comparison;

beforeAll(async () => {
  comparison = await Comparison.open('duckdb');
  await comparison.exec(TABLE);
  await comparison.db.exec('SET threads = 2; SET morsel_rows = 500');
});

afterAll(() => comparison.close());

test.for([...LIMITED, ...UNLIMITED])('%s', async (sql) => {
  await comparison.expectSame(sql);
  const listing = await comparison.db.explain(sql, { format: 'ir' });
  expect(listing.includes('of each partition')).toBe(LIMITED.includes(sql));
});
