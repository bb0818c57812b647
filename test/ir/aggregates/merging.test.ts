import { expect, test } from 'vitest';
import { oracleSuite, withComparison } from '../../support/oracle.ts';
import { AGGREGATES, TABLE } from './table.ts';

const ALL = AGGREGATES.join(', ');
const SEPARABLE = AGGREGATES.filter((call) => !/arg_|_by/.test(call)).join(', ');

const over = (window: string): string =>
  `SELECT i, ${AGGREGATES.map((call) => `${call} OVER w`).join(', ')} FROM t WINDOW w AS (${window})`;

oracleSuite('states of window frames', 'duckdb', TABLE, [
  over('PARTITION BY few ORDER BY i'),
  over('ORDER BY i ROWS BETWEEN 9 PRECEDING AND 4 FOLLOWING EXCLUDE CURRENT ROW'),
  over('PARTITION BY few ORDER BY run RANGE BETWEEN 50 PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE TIES'),
  over('ORDER BY run GROUPS BETWEEN 1 FOLLOWING AND 2 FOLLOWING'),
]);

oracleSuite('frames whose order shows', 'postgres', TABLE, [
  `SELECT i, string_agg(label, few::TEXT) OVER (ORDER BY i ROWS BETWEEN 3 PRECEDING AND 3 FOLLOWING EXCLUDE CURRENT ROW)
   FROM t`,
]);

oracleSuite('states that the planner merges', 'duckdb', TABLE, [
  `SELECT few, run, grouping(few, run), ${SEPARABLE} FROM t GROUP BY CUBE (few, run)`,
  `SELECT few, ${SEPARABLE} FROM t WHERE x > 1000 GROUP BY ROLLUP (few)`,
  `SELECT few, run, ${ALL} FROM t GROUP BY GROUPING SETS (few, run)`,
  'SELECT few, count(DISTINCT label), var_samp(x), corr(x, k) FROM t GROUP BY few',
  'SELECT d.n, var_pop(x), count(k) FROM generate_series(0, 9) d(n) LEFT JOIN t ON few = d.n GROUP BY d.n',
  'SELECT n, (SELECT regr_sxx(x, x) FROM t WHERE few = n), (SELECT arg_max(s, k) FROM t WHERE few = n) FROM range(9) d(n)',
  'SELECT few, arg_max(i, run ORDER BY i DESC), arg_min(i, run ORDER BY s) FROM t GROUP BY few',
]);

test('a ROLLUP reads its input once, and groups intervals by their length', () =>
  withComparison('postgres', async (comparison) => {
    await comparison.exec(`CREATE TABLE waits (a INTERVAL, b INT);
      INSERT INTO waits VALUES ('1 day', 1), ('24 hours', 1), ('24 hours', 2), ('2 days', NULL), (NULL, 2)`);
    const sql = 'SELECT extract(epoch FROM a)::INT, b, count(*), sum(b) FROM waits GROUP BY CUBE (a, b)';
    await comparison.expectSame(sql);
    const plan = await comparison.db.explain(sql, { format: 'plan' });
    expect(
      plan
        .match(/scan|partial|final/g)
        ?.toSorted()
        .join(' '),
    ).toBe('final final final scan');
  }));
