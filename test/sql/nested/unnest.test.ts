import { expect } from 'vitest';
import { rowsOf, testInBothModes } from '../../support/modes.ts';
import { oracleSuite } from '../../support/oracle.ts';
import { TABLES } from './tables.ts';

oracleSuite('unnest', 'duckdb', TABLES, [
  'SELECT i, unnest(l) FROM u',
  'SELECT i, unnest(l), unnest(r.b) FROM u',
  'SELECT i, e, o FROM u, unnest(l) WITH ORDINALITY x(e, o) WHERE e > 0 OR o = 3',
  'SELECT i, e FROM u LEFT JOIN LATERAL unnest(l) x(e) ON true',
  'SELECT i, e, o FROM u LEFT JOIN unnest(l) WITH ORDINALITY x(e, o) ON true',
  'SELECT i, x.* FROM u LEFT JOIN LATERAL (SELECT 7 AS c, coalesce(unnest(l), n) AS e, unnest(r.b) AS f) x ON true',
  'SELECT i, e FROM u LEFT JOIN unnest(l) x(e) ON e > n',
  'SELECT i, (SELECT count(DISTINCT e) + len(l) FROM unnest(l) x(e) WHERE e <> n) FROM u',
  'SELECT i, (SELECT e FROM unnest(l) x(e) WHERE e IS NOT NULL ORDER BY e DESC LIMIT 1) FROM u',
  'SELECT i, (SELECT sum((SELECT count(*) FROM unnest(l) y(f) WHERE f < e)) FROM unnest(l) x(e)) FROM u',
  'SELECT i, n IN (SELECT unnest(l) UNION SELECT len(r.b)) FROM u',
  'SELECT e, count(*) FROM u, unnest(r.b) x(e) GROUP BY e',
  'SELECT i, (SELECT sum(e) FROM unnest(l) x(e)) FROM u',
  'SELECT i FROM u WHERE EXISTS (SELECT 1 FROM unnest(l) x(e) WHERE e = n)',
  'SELECT n, unnest(list(i ORDER BY i)) + 1 FROM u GROUP BY n',
  'SELECT unnest(ARRAY[l, NULL, ARRAY[i]], recursive := true), unnest(ARRAY[s, s]) FROM u',
  'SELECT unnest(ARRAY[l, l], recursive := true) FROM u',
  'SELECT unnest(ARRAY[x, -x]), unnest(ARRAY[big * 1234567890123.25]), unnest(ARRAY[d]) FROM t',
  'SELECT unnest(l), generate_subscripts(l, 1), unnest(r.b) FROM u',
  'SELECT x, d FROM (SELECT unnest(r.c) FROM u)',
  'SELECT a, x FROM (SELECT unnest(ARRAY[r, NULL], recursive := true) FROM u)',
  'SELECT a, c.x FROM (SELECT r.* FROM u)',
  'SELECT e.c.d FROM (SELECT unnest(list(r)) AS e FROM u)',
  'SELECT unnest(NULL), unnest(ARRAY[])',
]);

oracleSuite('unnest', 'postgres', 'CREATE TABLE t AS SELECT i, ARRAY[i, NULL, 2] AS l FROM generate_series(1, 3) i', [
  "SELECT i, x.* FROM t, unnest(l[1:i], ARRAY['a', 'b']) WITH ORDINALITY x(e, f, o)",
  'SELECT unnest(l) AS e, count(*), sum(i) FROM t GROUP BY e',
  'SELECT unnest(l) + 1, count(*) FROM t GROUP BY unnest(l) HAVING count(*) > 1',
  'SELECT i, i = ANY (l[2:i]), i <> ALL (l[i:]), i < ANY (NULL::INT[]), i > ALL (l[3:]) FROM t',
]);

testInBothModes('a subquery holds no copy of a long list for each of its elements', async (db) => {
  await db.exec(`SET memory_limit = '256MB'; SET spill = never;
    CREATE TABLE lists AS SELECT [k FOR k IN range(n)] AS l FROM (VALUES (20000), (0), (NULL)) v(n)`);
  const counted = (from: string) => rowsOf(db, `SELECT count(*)::INT, count(e)::INT FROM lists ${from}`);
  expect(await counted('LEFT JOIN unnest(l) x(e) ON true')).toEqual([[20002, 20000]]);
  expect(await counted('LEFT JOIN unnest(l) x(e) ON e % 2 = 0')).toEqual([[10002, 10000]]);
  expect(await counted(', LATERAL (SELECT DISTINCT unnest(l) AS e) x')).toEqual([[20000, 20000]]);
  expect(await counted(', LATERAL (SELECT max(f) AS e FROM unnest(l) y(f)) x')).toEqual([[3, 1]]);
});
