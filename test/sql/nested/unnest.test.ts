import { oracleSuite } from '../../support/oracle.ts';
import { TABLES } from './tables.ts';

oracleSuite('unnest', 'duckdb', TABLES, [
  'SELECT i, unnest(l) FROM u',
  'SELECT i, unnest(l), unnest(r.b) FROM u',
  'SELECT i, e, o FROM u, unnest(l) WITH ORDINALITY x(e, o) WHERE e > 0 OR o = 3',
  'SELECT i, e FROM u LEFT JOIN LATERAL unnest(l) x(e) ON true',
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
