import { expect, test } from 'vitest';
import { withComparison } from '../../support/oracle.ts';

const TABLE = `CREATE TABLE t AS SELECT i, nullif(i * 7919 % 35003, 5) AS k, i % 100 AS v FROM generate_series(1, 140000) g(i)`;

test('the build side of a large many-to-many join is sorted by its key', () =>
  withComparison('duckdb', async (comparison) => {
    await comparison.exec(TABLE);
    const sortsFor = async (sql) => /sort k/.test(String(await comparison.db.explain(sql, { format: 'plan' })));
    for (const type of ['INNER', 'FULL']) {
      const sql = `SELECT count(*), sum(a.v), sum(b.i) FROM t a ${type} JOIN t b ON a.k = b.k AND a.v < b.v`;
      expect(await sortsFor(sql), sql).toBe(true);
      await comparison.expectSame(sql);
    }
    expect(await sortsFor('SELECT sum(a.v + b.v) FROM t a JOIN t b ON a.k = b.i')).toBe(false);
  }));
