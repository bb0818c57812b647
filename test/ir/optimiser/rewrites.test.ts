import { oracleSuite } from '../../support/oracle.ts';
import { sqlSuite } from '../../support/sql-suite.ts';
import { SMALL_TABLES, STAR_TABLES } from './tables.ts';

oracleSuite('filters and outer joins', 'postgres', SMALL_TABLES, [
  'SELECT t.id, u.id FROM t LEFT JOIN u ON t.a = u.a AND t.b = 2 AND u.b = 1',
  'SELECT t.id, u.id FROM t LEFT JOIN u ON t.a = u.a WHERE u.b > 1',
  'SELECT t.id, u.id FROM t LEFT JOIN u ON t.a = u.a WHERE u.b > 1 OR t.b = 0',
  'SELECT t.id, u.id FROM t LEFT JOIN u ON t.a = u.a WHERE coalesce(u.b, 0) = 0',
  'SELECT t.id, u.id FROM t LEFT JOIN u ON t.a = u.a WHERE u.a IS NULL',
  'SELECT t.id, u.id FROM t LEFT JOIN u ON t.a = u.a WHERE u.b IS NULL',
  'SELECT t.id, x.n FROM t LEFT JOIN (SELECT count(*) + 1 AS n FROM u GROUP BY a) x ON t.a = x.n WHERE x.n IS NULL',
  'SELECT t.id, u.id FROM t JOIN u ON t.id = u.id AND t.s = u.s',
  'SELECT t.id, u.id FROM t LEFT JOIN u ON t.a = u.a AND u.a = 1 WHERE t.a < 3',
  'SELECT t.id, u.id FROM t FULL JOIN u ON t.a = u.a AND t.a = 1 WHERE u.b < 3',
  'SELECT t.id, u.id, v.id FROM t FULL JOIN u ON t.a = u.a JOIN v ON v.b = t.b',
  'SELECT t.id, u.id, v.id FROM t LEFT JOIN u ON t.a = u.a LEFT JOIN v ON v.b IS NOT DISTINCT FROM u.b',
  'SELECT t.id, x.one FROM t LEFT JOIN (SELECT a, 1 AS one FROM u) x USING (a) WHERE x.one IS NULL',
  "SELECT t.id, u.id FROM t, u WHERE (t.a = u.a AND t.s = 'x' AND u.b = 1) OR (t.a = u.a AND t.s = 'y' AND u.b = 3)",
  'SELECT t.id, u.id, v.id FROM t, u, v WHERE t.a = u.a AND u.a = t.b AND v.a = t.b',
  'SELECT * FROM (SELECT count(*) n FROM t) x WHERE 1 = 0',
  'SELECT * FROM (SELECT a, id, sum(b) OVER (PARTITION BY a) FROM u) x WHERE a = 1 AND id > 1',
  'SELECT * FROM (SELECT id FROM u ORDER BY id LIMIT 4) x WHERE id > 2',
]);

oracleSuite('grouping', 'postgres', SMALL_TABLES, [
  'SELECT a, count(DISTINCT b), sum(DISTINCT b), count(*), sum(id), min(DISTINCT s) FROM u GROUP BY a',
  'SELECT a, count(DISTINCT b), count(DISTINCT s), var_pop(b) FROM u GROUP BY a',
  'SELECT count(DISTINCT a), count(DISTINCT b), count(*), sum(a) FROM e',
  'SELECT count(DISTINCT a) FILTER (WHERE b > 1), avg(DISTINCT a) FROM u',
  "SELECT a, string_agg(DISTINCT s, ',' ORDER BY s DESC), count(*) FROM u GROUP BY a",
  'SELECT t.s, t.id, u.s, count(*) FROM t LEFT JOIN u ON u.a = t.a GROUP BY t.s, t.id, u.s',
  'SELECT t.a, u.s, u.b, count(*) FROM t JOIN u ON u.id = t.a GROUP BY 1, 2, 3',
  `SELECT t.b, count(x.i), sum(x.i), max(x.i) FROM t
   LEFT JOIN (SELECT u.a, i FROM u, generate_series(1, 20) g(i)) x ON x.a = t.a GROUP BY t.b`,
]);

oracleSuite('grouping ahead of the join that fetches text', 'postgres', STAR_TABLES, [
  'SELECT name, count(*), sum(amount), max(day) FROM sales JOIN shops ON shop = id GROUP BY name',
  'SELECT name, day, count(amount) FROM sales LEFT JOIN shops ON shop = id AND day < id GROUP BY name, day',
  'SELECT p.name, sum(amount) FROM sales JOIN shops p ON shop = p.id JOIN shops q ON q.region = p.region GROUP BY 1',
]);

sqlSuite('guards', SMALL_TABLES, ({ gives }) => {
  gives('SELECT count(*) FROM u WHERE b <> 0 AND 6 / b = 6', [[2]]);
  gives('SELECT count(*) FROM t JOIN u ON t.a = u.a WHERE 6 / u.b = 6', [[4]]);
  gives('SELECT count(*) FROM t, u WHERE t.b <> 0 AND u.a = 6 / t.b', [[4]]);
  gives('SELECT count(u.id) FROM t LEFT JOIN u ON t.b <> 0 AND u.a = 6 / t.b', [[4]]);
  gives('SELECT count(*) FROM u WHERE a IN (SELECT a FROM t) AND 6 / b = 6', [[2]]);
  gives('SELECT count(*) FROM t WHERE EXISTS (SELECT FROM u WHERE u.a = t.a AND 6 / u.b > 2)', [[3]]);
  gives('SELECT count(*) FROM t WHERE b IN (SELECT 6 / u.b FROM u WHERE u.a = t.a)', [[2]]);
  gives('SELECT count(*) FROM (SELECT b FROM u GROUP BY b HAVING max(a) < 4) x WHERE 6 / b = 6', [[1]]);
});

sqlSuite('volatile functions are evaluated once for each row', '', ({ gives }) => {
  gives('SELECT count(*) FROM (SELECT random() r FROM generate_series(1, 100)) x WHERE r < 0.5 OR r >= 0.5', [[100]]);
  gives('WITH w AS (SELECT random() r) SELECT p.r = q.r FROM w p, w q', [[true]]);
});
