import { test } from 'vitest';
import { oracleSuite, withComparison } from '../support/oracle.ts';
import { sqlSuite } from '../support/sql-suite.ts';

/** No two right rows have one key and one time, so the nearest is certain. DuckDB lets a left NULL match, so there is none. */
const tables = (rows: number): string => `
  CREATE TABLE l AS SELECT i, nullif(i % 7, 5)::INT AS k, 's' || i % 9 AS s, i * 37 % ${3 * rows} AS t FROM range(${rows}) v(i);
  CREATE TABLE r AS SELECT i AS j, nullif(i % 5, 3) AS k, 's' || (i % 6 + 4) AS s, nullif(i * 3 + i % 2 + 9, 21)::INT AS t,
    'p' || i % 11 AS p FROM range(${rows}) v(i)`;

const joined = (type: string, on: string): string => `SELECT i, j, p, r.t FROM l ASOF ${type} JOIN r ON ${on}`;

oracleSuite('ASOF joins', 'duckdb', tables(150), [
  ...['>=', '>', '<=', '<'].flatMap((operator) => [
    joined('', `l.t ${operator} r.t`),
    joined('LEFT', `l.k = r.k AND r.t ${operator} l.t`),
  ]),
  joined('', 'l.s = r.s AND l.k = r.k AND l.t / 2.0::FLOAT8 >= r.t'),
  joined('LEFT', "l.s || 'x' = r.s || 'x' AND l.t::TEXT < r.t::TEXT"),
  joined('LEFT', 'l.k = r.k AND l.t >= r.t AND i + j > 100'),
  joined('RIGHT', 'l.k = r.k AND l.t >= r.t'),
  joined('FULL', 'l.k = r.k AND l.t >= r.t'),
  `${joined('LEFT', 'l.k = r.k AND l.t >= r.t')} WHERE i % 2 = 0 AND (j IS NULL OR j % 3 = 0)`,
  'SELECT s, t, i, j FROM l ASOF JOIN r USING (s, t)',
  'SELECT i, j FROM l ASOF LEFT JOIN (FROM r WHERE j < 0) r USING (k, t)',
  'SELECT i FROM l ASOF ANTI JOIN r USING (k, t)',
  "SELECT p, count(*) FROM l ASOF JOIN r ON DATE '2020-01-01' + l.t::INT >= TIMESTAMP '2020-01-01 12:00' + to_days(r.t) GROUP BY p",
]);

test.for(['SET threads = 3; SET morsel_rows = 5000', 'SET spill = always'])('a large ASOF join after %s', (settings) =>
  withComparison('duckdb', async (comparison) => {
    await comparison.exec(tables(settings.includes('spill') ? 3000 : 140_000));
    await comparison.db.exec(settings);
    await comparison.expectSame('SELECT p, count(*), sum(i * j) FROM l ASOF LEFT JOIN r USING (s, t) GROUP BY p');
  }),
);

sqlSuite('ASOF joins', tables(150), ({ gives, fails }) => {
  const nearest =
    'SELECT j FROM r WHERE r.k IS NOT DISTINCT FROM l.k AND r.t <= nullif(l.t, 81) AND j % 2 = 0 AND i > 9 ORDER BY r.t DESC LIMIT 1';
  gives(
    `SELECT count(*) FROM l ASOF LEFT JOIN r o ON l.k IS NOT DISTINCT FROM o.k AND nullif(l.t, 81) >= o.t AND o.j % 2 = 0 AND i > 9
     WHERE o.j IS DISTINCT FROM (${nearest})`,
    [[0]],
  );
  gives(
    `SELECT n, (SELECT sum(b) FROM (VALUES (10), (20)) x(a) ASOF JOIN (VALUES (9), (15), (19)) y(b) ON a - n >= b)
     FROM (VALUES (0), (2), (NULL)) v(n) ORDER BY n`,
    [
      [0, 28],
      [2, 15],
      [null, null],
    ],
  );
  fails(joined('', 'l.t = r.t'), 'INVALID_QUERY', 'exactly one inequality');
});
