import { test } from 'vitest';
import { withComparison } from '../support/oracle.ts';

/** No key repeats, so one row is right for each group. */
const TABLE = `CREATE TABLE t AS SELECT i, i % 7 AS few, i * 7919 % 1009 * 1000003::bigint AS many, (i - i % 500) AS run,
  CASE WHEN i % 5 > 0 THEN i * 37 % 6007 END AS k, md5(i::text) AS s, CASE WHEN i % 3 > 0 THEN 'v' || i % 11 END AS label,
  (i * 41 % 6007)::float8 - 3000.5 AS x, (i * 43 % 6007)::decimal(30, 2) * 1000000000000000000 AS wide FROM generate_series(1, 6000) g(i)`;

const AGGREGATES = `arg_min(i, k), arg_max(label, s), min_by(s, x), max_by(wide, wide), arg_max(k, x) FILTER (WHERE i % 2 = 0),
  arg_min(i, 'k' || s), arg_max(run, run), arg_min(x, k) FILTER (WHERE i < 0), count(DISTINCT label)`;

test.each(['RESET ALL', 'SET threads = 3; SET morsel_rows = 200', 'SET intermediates = bits', 'SET spill = always'])(
  'arg_min and arg_max after %s',
  (settings) =>
    withComparison('duckdb', async (comparison) => {
      await comparison.exec(TABLE);
      await comparison.db.exec(settings);
      for (const key of ['few', 'many', 'run'])
        await comparison.expectSame(`SELECT ${key}, ${AGGREGATES} FROM t GROUP BY 1`);
      await comparison.expectSame(`SELECT ${AGGREGATES} FROM t`);
    }),
);
