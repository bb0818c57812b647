import { expect } from 'vitest';
import { rowsOf, testInBothModes } from '../support/modes.ts';
import { oracleSuite } from '../support/oracle.ts';
import { sqlSuite } from '../support/sql-suite.ts';
import { SHOP } from './shop.ts';

const LARGE = 'CREATE TABLE large AS SELECT i % 97 AS g, i * i % 13 AS k, i AS v FROM range(70000) t(i)';

oracleSuite('PIVOT and UNPIVOT', 'duckdb', `${SHOP}; ${LARGE}`, [
  'PIVOT customers ON city',
  'PIVOT orders ON day USING sum(amount) AS total, count(*), max(units) most GROUP BY customer',
  'PIVOT orders ON customer, units > 1 USING coalesce(sum(amount), 0) GROUP BY day ORDER BY day DESC LIMIT 4',
  'PIVOT orders ON units IN (2, 7 AS seven, NULL) USING count(DISTINCT customer), median(id) GROUP BY day',
  'PIVOT (SELECT customer, amount FROM orders) ON customer IN (SELECT id FROM customers ORDER BY name DESC) USING min(amount)',
  'PIVOT orders o JOIN customers c ON c.id = customer ON city USING sum(units) GROUP BY name',
  'PIVOT orders USING sum(units) GROUP BY customer',
  "FROM customers PIVOT (max(name) FOR city IN (Oslo, 'Rome') boss IN (1, 2)) AS p(n)",
  "FROM customers PIVOT (count(*) FOR (city, boss) IN (('Oslo', 2), ('Rome', 1)) GROUP BY name)",
  'WITH few AS (FROM orders WHERE units > 1), p AS (PIVOT few ON units GROUP BY day) FROM p JOIN (PIVOT few ON customer GROUP BY day) q ON p.day = q.day',
  'FROM (FROM nobody) PIVOT (count(id) FOR name IN (a))',
  'PIVOT large ON k USING sum(v), count(*) GROUP BY g',
  'UNPIVOT (SELECT * EXCLUDE wait FROM orders) ON amount, units AS pieces, customer * 2 INTO NAME what VALUE much',
  'UNPIVOT (SELECT id, boss, name FROM customers) ON COLUMNS(* EXCLUDE name)',
  'UNPIVOT customers ON (id, name) AS own, (boss, city) INTO NAME n VALUE x, y',
  'FROM customers UNPIVOT INCLUDE NULLS (word FOR kind IN (name, city)) u WHERE u.id > 2',
  'SELECT name, sum(value) FROM (UNPIVOT large ON g, k, v) GROUP BY name',
]);

sqlSuite('PIVOT and UNPIVOT', SHOP, ({ fails }) => {
  fails('CREATE VIEW v AS PIVOT customers ON city', 'UNSUPPORTED', 'in a view');
  fails('SELECT (SELECT count(*) FROM (PIVOT (SELECT city) ON city)) FROM customers', 'UNSUPPORTED', 'correlated');
  fails('PIVOT range(5000) ON range', 'LIMIT_EXCEEDED', 'columns');
  fails('PIVOT orders ON units USING amount', 'INVALID_QUERY', 'aggregate');
  fails('UNPIVOT customers ON id, name', 'TYPE_MISMATCH');
  fails('UNPIVOT customers ON (id, boss)', 'INVALID_QUERY', '1 value column');
});

testInBothModes("a prepared PIVOT's columns follow the data and the parameters", async (db) => {
  await db.exec("CREATE TABLE t AS FROM VALUES ('a', 1), ('A', 2) v(k, n)");
  const pivot = await db.prepare('PIVOT (FROM t WHERE n >= $1) ON k USING sum(n) AS s');
  const names = async (least: number) => (await pivot.query([least])).columns.map(({ name }) => name);
  expect(await names(1)).toEqual(['A_s', 'a_s_1']);
  expect(await names(2)).toEqual(['A_s']);
  await db.exec("INSERT INTO t VALUES ('b', 3); CREATE TABLE wide AS PIVOT t ON k USING sum(n)");
  expect(await names(2)).toEqual(['A_s', 'b_s']);
  expect(await rowsOf(db, 'FROM wide')).toEqual([[2, 1, 3]]);
});
