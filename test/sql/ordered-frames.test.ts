import { test } from 'vitest';
import { oracleSuite, withComparison } from '../support/oracle.ts';
import { sqlSuite } from '../support/sql-suite.ts';

const table = (
  rows: number,
): string => `CREATE TABLE t AS SELECT i::INT AS i, (i * i % 7 % 3)::INT AS g, (i / 4)::INT AS o,
  CASE WHEN i % 11 > 3 THEN (i * i * i % 23)::INT END AS n, nullif('v' || i * 5 % 13, 'v3') AS s, (i * 37 % 1009)::FLOAT8 AS x,
  DATE '2020-01-01' + (i * i % 90)::INT AS d FROM range(${rows}) v(i)`;

const HOLISTIC = `median(n) OVER w, quantile_disc(s, 0.3) OVER w, count(DISTINCT s) OVER w, mad(n) OVER w,
  sum(DISTINCT n) FILTER (WHERE i % 5 > 0) OVER w, string_agg(s, '-' ORDER BY x DESC) OVER w, entropy(n) OVER w`;

const NAVIGATING = `first_value(n IGNORE NULLS) OVER w, last_value(s IGNORE NULLS) OVER w, nth_value(n, 2 IGNORE NULLS) OVER w,
  lag(n IGNORE NULLS) OVER w, lead(s IGNORE NULLS) OVER w, lead(n, 2, -1 IGNORE NULLS) OVER w, first_value(s ORDER BY x) OVER w, nth_value(i, 2 ORDER BY x DESC) OVER w`;

const over = (calls: string, window: string): string => `SELECT i, ${calls} FROM t WINDOW w AS (${window})`;

oracleSuite('frames in another order', 'duckdb', table(200), [
  ...[
    'PARTITION BY g ORDER BY i ROWS BETWEEN 5 PRECEDING AND 2 FOLLOWING',
    'ORDER BY o GROUPS BETWEEN 2 PRECEDING AND 1 FOLLOWING EXCLUDE TIES',
    'PARTITION BY g',
    'ORDER BY i ROWS BETWEEN i * 7 % 9 PRECEDING AND i % 4 FOLLOWING',
  ].map((window) => over(HOLISTIC, window)),
  over(NAVIGATING, 'PARTITION BY g ORDER BY i'),
  over(NAVIGATING, 'ORDER BY i ROWS BETWEEN 3 PRECEDING AND 3 FOLLOWING EXCLUDE CURRENT ROW'),
  over(
    'rank(ORDER BY n) OVER w, cume_dist(ORDER BY s) OVER w, row_number(ORDER BY x) OVER w',
    'ORDER BY i ROWS 6 PRECEDING',
  ),
  over(
    'list(DISTINCT n ORDER BY n DESC) OVER w::TEXT, histogram(s) OVER w::TEXT, (quantile_cont(x, [0.25, 0.75]) OVER w)[2], sum(n) OVER w',
    'ORDER BY i RANGE BETWEEN g + 3 PRECEDING AND g PRECEDING',
  ),
]);

oracleSuite('aggregates that sort', 'duckdb', table(200), [
  'SELECT g, mad(x), mad(d)::TEXT IS NULL, entropy(s), histogram(n)::TEXT, median(d), median(s), quantile_cont(n, -0.2) FROM t GROUP BY ROLLUP (g)',
  'SELECT g, quantile_disc(n, [0.1, 0.9])::TEXT, max_by(s, x, 3)::TEXT, min(n, 2)::TEXT, mode(least(n, 9)) FROM t GROUP BY g',
  "SELECT g, histogram(n, [10, 0, 20, 5])::TEXT, histogram_exact(s, ['v1', 'v99'])::TEXT, grouping_id(g) FROM t GROUP BY ROLLUP (g)",
  "SELECT g, string_agg(DISTINCT s, ',' ORDER BY reverse(s)) FROM t GROUP BY g",
  'SELECT mad(x), entropy(s), histogram(n)::TEXT, quantile_disc(n, [0.5])::TEXT, max(n, 2)::TEXT, mode(n) FROM t WHERE i < 0',
]);

test('frames that slide on several threads', () =>
  withComparison('duckdb', async (comparison) => {
    await comparison.exec(table(6000));
    await comparison.db.exec('SET threads = 3; SET morsel_rows = 500');
    const calls = 'median(x) OVER w, count(DISTINCT x) OVER w, lag(n, 3 IGNORE NULLS) OVER w';
    await comparison.expectSame(over(calls, 'PARTITION BY g ORDER BY i ROWS 900 PRECEDING'));
  }));

sqlSuite('frames', table(9), ({ gives, fails }) => {
  gives('SELECT mode(v) OVER (ROWS 2 PRECEDING) FROM (VALUES (5), (3), (5), (NULL), (7), (7)) s(v)', [
    [5],
    [3],
    [5],
    [3],
    [5],
    [7],
  ]);
  fails('SELECT sum(i) OVER (ORDER BY i ROWS 3 - i PRECEDING) FROM t', 'INVALID_ARGUMENT', 'must not be negative');
  fails('SELECT sum(i IGNORE NULLS) OVER () FROM t', 'INVALID_QUERY', 'takes no IGNORE NULLS');
});
