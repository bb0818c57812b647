import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { withFolder } from '../support/folder.ts';
import { MODES, rowsOf } from '../support/modes.ts';
import { oracleSuite } from '../support/oracle.ts';

oracleSuite(
  'exceptions on the first row of a run',
  'duckdb',
  `CREATE TABLE t AS SELECT (i / 1000)::int AS k, (CASE WHEN i % 20 = 0 THEN i ELSE 0 END)::int AS x,
     (CASE WHEN i % 40 = 0 THEN 1000 * i ELSE i % 7 END)::int AS y
   FROM generate_series(0, 299999) AS s(i)`,
  ['SELECT k, sum(x), max(x), sum(y), max(y), sum(x + y) FROM t GROUP BY k'],
);

oracleSuite(
  'a list of rows that one test has emptied for the next',
  'duckdb',
  'CREATE TABLE t AS SELECT i / 1024 % 5 AS shop, i * i % 1021 AS price, i FROM generate_series(0::bigint, 524297) AS s(i)',
  ['SELECT max(i) FROM t WHERE (price * 7 + i) % 1000 = 1000 - shop AND (price + i) % 3 <> shop'],
);

test('a join looks ahead for keys beyond all those of a ranked store', () =>
  withFolder(async (folder) => {
    const path = join(folder, 'joined.sinter');
    const writer = await Database.open(path);
    await writer.exec(`
      CREATE TABLE t AS SELECT (i * 10)::int AS id FROM generate_series(0, 524297) AS s(i) ORDER BY cos(i);
      CREATE TABLE u AS SELECT (i * 40)::int AS id, i::int AS v FROM generate_series(0, 131071) AS s(i) ORDER BY sin(i)`);
    await writer.close();
    const sql = 'SELECT count(*), sum(u.v) FROM t LEFT JOIN u ON t.id = u.id';
    for (const mode of MODES) {
      const db = await Database.open(path, { mode, checked: true });
      expect(await db.explain(sql, { format: 'ir' })).toContain('[ranked]');
      expect(await rowsOf(db, sql)).toEqual([[524_298, 8_589_869_056]]);
      await db.close();
    }
  }));
