import { oracleSuite } from '../../support/oracle.ts';
import { SMALL_TABLES } from './tables.ts';

const forEachRow = (subquery: string) => `SELECT id, (${subquery}) FROM t`;
const lateral = (subquery: string) => `SELECT t.id, x.* FROM t LEFT JOIN LATERAL (${subquery}) x ON true`;

oracleSuite('correlated subqueries', 'postgres', SMALL_TABLES, [
  'SELECT id FROM t WHERE EXISTS (SELECT FROM u WHERE u.a = t.a AND u.b <> t.b)',
  'SELECT id FROM t WHERE NOT EXISTS (SELECT FROM u WHERE u.a = t.a LIMIT 1)',
  'SELECT id FROM t WHERE b = 3 OR EXISTS (SELECT FROM u WHERE u.a < t.a OFFSET 3)',
  'SELECT id FROM t WHERE b NOT IN (SELECT b FROM u WHERE u.a = t.a)',
  'SELECT id, b IN (SELECT u.b + t.a FROM u WHERE u.s = t.s) FROM t',
  'SELECT id FROM t WHERE a >= ALL (SELECT max(b) FROM u WHERE u.a = t.a GROUP BY s)',
  'SELECT id FROM t WHERE (SELECT count(*) FROM u WHERE u.a = t.a) = 0',
  forEachRow('SELECT count(*) + coalesce(sum(b), 100) FROM u WHERE u.a = t.a AND t.b > 1'),
  forEachRow('SELECT count(*) FROM u WHERE u.a < t.a OR t.a IS NULL'),
  forEachRow('SELECT count(*) FROM u WHERE u.a = t.a HAVING count(*) < 2'),
  forEachRow('SELECT count(DISTINCT u.b + t.b) FROM u WHERE u.a IS NOT DISTINCT FROM t.a'),
  forEachRow("SELECT string_agg(u.s || t.s, ',' ORDER BY u.id DESC) FROM u"),
  forEachRow('SELECT u.id FROM u WHERE u.a = t.a ORDER BY u.b DESC, u.id LIMIT 1 OFFSET 1'),
  forEachRow('SELECT x.id + t.a FROM (SELECT id FROM u ORDER BY id DESC LIMIT 3) x ORDER BY 1 LIMIT 1'),
  forEachRow('SELECT t.a + 1'),
  forEachRow('SELECT sum(b) FROM u WHERE u.a = t.a AND u.b > (SELECT count(*) FROM v WHERE v.a = u.a AND v.b < t.b)'),
  forEachRow('WITH w AS (SELECT a, count(*) n FROM u WHERE b <= t.b GROUP BY a) SELECT sum(p.n * q.n) FROM w p, w q'),
  forEachRow('WITH RECURSIVE r(n) AS (SELECT t.a UNION ALL SELECT n + 1 FROM r WHERE n < t.id) SELECT sum(n) FROM r'),
  forEachRow(
    'WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT u.b FROM r, u WHERE u.a = n AND u.id <> t.id) SELECT sum(n) FROM r',
  ),
  lateral('SELECT t.a, u.b FROM u WHERE u.id = t.id'),
  lateral('SELECT u.id, rank() OVER (ORDER BY u.b), sum(t.b) OVER () FROM u WHERE u.a <= t.a'),
  lateral('SELECT t.b UNION ALL SELECT b FROM u WHERE u.a = t.a UNION ALL SELECT a FROM v'),
  lateral('SELECT b FROM u WHERE u.a = t.a EXCEPT SELECT b FROM v WHERE v.id > t.id'),
  lateral('SELECT DISTINCT ON (s) s, id FROM u WHERE u.a <= t.a ORDER BY s, id DESC'),
  lateral('SELECT a, count(*) FROM u WHERE u.b = t.b GROUP BY ROLLUP (a)'),
  lateral('SELECT i FROM generate_series(t.b, t.a) g(i)'),
  lateral('SELECT p.id, v.id FROM (SELECT * FROM u WHERE u.a = t.a) p FULL JOIN v ON p.b = v.b'),
  lateral('SELECT v.id, u.id FROM v LEFT JOIN u ON u.a = v.a AND u.b = t.b'),
  `WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE (SELECT count(*) FROM u WHERE u.id > n) > 2)
   SELECT * FROM r`,
]);

oracleSuite('subqueries raise no error on rows that they never reach', 'postgres', SMALL_TABLES, [
  forEachRow('SELECT sum(6 / u.b) FROM u WHERE u.a = t.a'),
  forEachRow('SELECT u.b FROM u WHERE u.a = t.a AND t.a > 2'),
  forEachRow('SELECT 6 / u.b FROM u WHERE u.a = t.a AND u.a > 2'),
  'SELECT id FROM t WHERE b <> 0 AND (SELECT count(*) FROM u WHERE u.a > 6 / t.b) > 0',
  'SELECT id FROM t WHERE EXISTS (SELECT FROM u WHERE t.b <> 0 AND u.a = 6 / t.b)',
]);
