import { afterAll, beforeAll, expect, test } from 'vitest';
import { Comparison } from '../support/oracle.ts';

const TABLE = `CREATE TABLE t AS SELECT i, nullif(i % 7, 3) AS g, i % 9000 AS many, nullif(i * i % 41, 4) AS few,
  CASE WHEN i % 7 <> 5 AND i % 10 > 0 THEN i * 2654435761 % 4000000007 - 2000000000 END AS wide,
  CASE i % 997 WHEN 0 THEN 'NaN' WHEN 1 THEN NULL WHEN 2 THEN '-Infinity' WHEN 3 THEN 1e300 WHEN 4 THEN '-0'
    ELSE (i * 7919 % 100003 - 40000)::FLOAT8 / 7 END AS x,
  (i * 7919 % 100003 * 0.01)::DECIMAL(9, 2) AS price, 'w' || i % 50 AS word
  FROM generate_series(1::BIGINT, 140000) s(i)`;

const within = (name: string, fraction: number, order: string) =>
  `percentile_${name}(${fraction}) WITHIN GROUP (ORDER BY ${order})`;

/** What the listing shows of each method. */
const [COUNTING, SELECTING, SORTING] = [/^(?!.*probe).*merge_count/s, /probe .* on .*(?:\/|floor)/, /fetch/];

const QUERIES: [string, RegExp][] = [
  [`SELECT g, median(few), ${within('disc', 0.875, 'few')}, count(*), sum(i) FROM t GROUP BY g`, COUNTING],
  [`SELECT ${within('disc', 0.25, 'word')}, ${within('disc', 0, 'word')} FROM t`, COUNTING],
  [`SELECT g, median(wide), ${within('disc', 1, 'wide')}, count(DISTINCT few) FROM t GROUP BY g`, SELECTING],
  [`SELECT ${within('cont', 0.125, 'wide DESC')}, ${within('disc', 0.5, 'price')}, median(few) FROM t`, SELECTING],
  [`SELECT g, ${[0, 0.25, 0.5, 1].map((each) => within('disc', each, 'x'))} FROM t GROUP BY g`, SELECTING],
  ['SELECT many, median(wide), max(word) FROM t GROUP BY many', SORTING],
];

let comparison: Comparison;

beforeAll(async () => {
  comparison = await Comparison.open('duckdb');
  await comparison.exec(TABLE);
});

afterAll(() => comparison.close());

test.for(QUERIES)('%s', async ([sql, method]) => {
  await comparison.expectSame(sql);
  expect(await comparison.db.explain(sql, { format: 'ir' })).toMatch(method);
});

test.for([
  "SELECT g, median(wide), length(string_agg(word, '' ORDER BY i)), last(i ORDER BY wide, i) FROM t WHERE i < 500 GROUP BY g",
  'SELECT g, median(wide) FILTER (WHERE few < 9), median(few) FROM t WHERE i < 500 GROUP BY ROLLUP (g)',
  'SELECT median(wide), median(few), count(*) FROM t WHERE i < 0',
])('%s', (sql) => comparison.expectSame(sql));
