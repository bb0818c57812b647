import { test } from 'vitest';
import { oracleSuite, withComparison } from '../support/oracle.ts';
import { sqlSuite } from '../support/sql-suite.ts';

/** DuckDB sums plain powers, so its answers are good only for values near 0. */
const TABLE = `CREATE TABLE t AS SELECT i, i % 5 AS few, i % 37 * 1000003::BIGINT AS many,
  nullif(i * i % 101, 4)::FLOAT8 / 8 - 5 AS x, (i * i % 53 * i % 53 - 20)::INT AS n FROM generate_series(1, 2000) g(i)`;

const CALLS = ['skewness(x)', 'kurtosis(n)', 'kurtosis_pop(x) FILTER (WHERE i % 4 > 0)'];
const ALL = CALLS.join(', ');

test.for(['SET threads = 3; SET morsel_rows = 100', 'SET spill = always'])('moments after %s', (settings) =>
  withComparison('duckdb', async (comparison) => {
    await comparison.exec(TABLE);
    await comparison.db.exec(settings);
    for (const keys of ['()', 'few', 'many', 'ROLLUP (few, i % 3)'])
      await comparison.expectSame(`SELECT ${ALL} FROM t GROUP BY ${keys}`);
  }),
);

const over = (frame: string): string =>
  `SELECT i, ${CALLS.map((call) => `${call} OVER w`)} FROM t WHERE i < 300 WINDOW w AS (ORDER BY i ROWS ${frame})`;

oracleSuite('moments', 'duckdb', TABLE, [
  'SELECT few, skewness(DISTINCT x), kurtosis(DISTINCT n), kurtosis_pop(x) FROM t GROUP BY few',
  over('BETWEEN 20 PRECEDING AND 9 FOLLOWING EXCLUDE CURRENT ROW'),
  over('BETWEEN UNBOUNDED PRECEDING AND 9 FOLLOWING'),
  `SELECT size, skewness(v), kurtosis(v), kurtosis_pop(v), skewness(v * 0), kurtosis(v * 0), kurtosis_pop(v * 0)
   FROM range(6) s(size) LEFT JOIN (SELECT i, i * i AS v FROM range(6) r(i)) r ON i < size GROUP BY size`,
  `SELECT ${ALL} FROM t WHERE x > 100`,
]);

sqlSuite('moments', TABLE, ({ gives }) => {
  gives(
    `SELECT abs(skewness(x + 1e9) - skewness(x)) < 1e-6, abs(kurtosis(x + 1e9) - kurtosis(x)) < 1e-6 FROM t
     GROUP BY ROLLUP (few) HAVING grouping(few) = 1`,
    [[true, true]],
  );
  gives('SELECT skewness(0.1), kurtosis(0.1), kurtosis_pop(0.1) FROM t', [[Number.NaN, null, null]]);
  gives("SELECT skewness(v), kurtosis(v) FROM (VALUES (1), (2), (4), ('Infinity'::FLOAT8)) s(v)", [
    [Number.NaN, Number.NaN],
  ]);
});
