import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { oracleSuite } from '../support/oracle.ts';

/** Two row groups whose dictionaries differ. Some entries are only in deleted rows. */
const TABLES = `
  CREATE TABLE t AS SELECT i, (i % 7)::INTEGER AS v,
    nullif(p, 5) * 1000000007 - 50000000000 AS big,
    p::BIGINT * 40000000000000001 AS huge,
    (p * p * 1234.5)::DECIMAL(18, 2) AS price,
    TIMESTAMP '2020-01-01' + p * INTERVAL '100 hours' AS moment,
    ('a0eebc99-9c0b-4ef8-bb6d-6bb9bd38' || (1000 + p * 7)::TEXT)::UUID AS id,
    CASE p WHEN 0 THEN 'NaN'::DOUBLE WHEN 1 THEN '-Infinity'::DOUBLE WHEN 2 THEN '-0'::DOUBLE ELSE sqrt(p) END AS ratio,
    CASE p % 4 WHEN 0 THEN '0'::DOUBLE WHEN 1 THEN '-0'::DOUBLE ELSE sqrt(p) END AS zeros,
    CASE p % 3 WHEN 0 THEN INTERVAL '1 day' WHEN 1 THEN INTERVAL '24 hours' ELSE p * INTERVAL '1 hour' END AS span,
    'city ' || p AS city
  FROM (SELECT i, (i * i % 1009 % 100 + (i >> 16) * 20)::BIGINT AS p FROM generate_series(0::BIGINT, 69999) g(i));
  DELETE FROM t WHERE huge = 0 AND i > 100 OR city = 'city 119';
  CREATE TABLE d AS SELECT k::BIGINT * 1000000007 - 50000000000 AS big, 'city ' || k AS city, k FROM generate_series(-9, 60, 3) g(k);
  INSERT INTO d VALUES (NULL, NULL, 99), (7, 'nowhere', 98), (-50000000000, 'city 0', 97)`;

const COLUMNS = ['big', 'huge', 'price', 'moment', 'id', 'ratio'];

oracleSuite('numbers as codes', 'duckdb', TABLES, [
  ...COLUMNS.map((x) => `SELECT ${x}, count(*), sum(v) FROM t GROUP BY ${x} ORDER BY ${x} DESC NULLS FIRST`),
  `SELECT v, ${COLUMNS.map((x) => `min(${x}), max(${x})`).join(', ')} FROM t GROUP BY v`,
  'SELECT min(big), max(big), sum(big), max(huge) - min(huge), count(DISTINCT price) FROM t WHERE i > 100',
  'SELECT count(*) FROM t GROUP BY zeros',
  'SELECT count(*) FROM t GROUP BY span',
  'SELECT i, atan2(ratio, -1) < 0 FROM t WHERE ratio = 0 AND i < 3000 ORDER BY ratio, i',
  'SELECT i, big, id FROM t ORDER BY big DESC NULLS LAST, id, i LIMIT 20',
  "SELECT date_trunc('month', moment), count(*) FROM t GROUP BY 1",
  'SELECT price * 3, sum(price) FROM t GROUP BY 1',
  "SELECT count(*), sum(ln(price + 1)) FROM t WHERE big::TEXT LIKE '%7%' OR big IS NULL",
  'SELECT big, n FROM (SELECT big, count(*) AS n FROM t GROUP BY big) WHERE big > 7 AND big % 3 = 1',
  'SELECT sum(r), sum(s) FROM (SELECT rank() OVER (PARTITION BY price ORDER BY big) AS r, sum(big) OVER (PARTITION BY price ORDER BY big) AS s FROM t WHERE v = 1)',
  ...['JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN'].map(
    (join) => `SELECT k, count(*), min(t.big), max(d.big) FROM t ${join} d ON t.big = d.big GROUP BY k`,
  ),
  'SELECT count(*) FROM t JOIN d ON t.big IS NOT DISTINCT FROM d.big',
  'SELECT count(*) FROM t WHERE big NOT IN (SELECT big FROM d WHERE k < 50)',
  'SELECT a.ratio, count(*) FROM t a JOIN (SELECT ratio FROM t WHERE i < 40) b ON a.ratio = b.ratio GROUP BY 1',
  'SELECT count(*) FROM t a JOIN (SELECT zeros FROM t WHERE i < 40) b ON a.zeros = b.zeros',
  // Codes are renumbered.
  "SELECT city, big, count(*) FROM t WHERE city IN ('city 1', 'city 77', 'city 110', 'none') GROUP BY 1, 2 ORDER BY 1",
  "SELECT city, min(city), i FROM t WHERE city LIKE '%7' AND i % 999 = 0 GROUP BY city, i ORDER BY city DESC, i",
  "SELECT city, count(*) FROM t WHERE city LIKE 'city 2%' GROUP BY 1",
  'SELECT big, count(*) FROM t WHERE big BETWEEN 1 AND 9000000000 GROUP BY 1',
  'SELECT ratio, count(*) FROM t WHERE ratio > 10.5 GROUP BY 1',
  'SELECT city, count(*) FROM t WHERE city IN (SELECT city FROM d) GROUP BY 1',
  "SELECT t.city, k, count(*) FROM t JOIN d ON t.city = d.city AND d.city > 'city 4' GROUP BY 1, 2",
  "SELECT k, x.city FROM d LEFT JOIN (SELECT city, i FROM t WHERE city IN ('city 4', 'city 9', 'city 81')) x ON i = k",
]);

test('the listing shows where codes serve, and where they are renumbered', async () => {
  const db = await Database.open();
  await db.exec(`
    CREATE TABLE t AS SELECT i % 100 * 1000000007 AS big, 'city ' || i % 300 AS city FROM generate_series(0::BIGINT, 9999) g(i);
    ALTER TABLE t ALTER COLUMN big SET COMPRESSION "dict";
    CREATE TABLE d AS SELECT i * 1000000007 AS big, 'city ' || i AS city FROM generate_series(0::BIGINT, 9) g(i)`);
  const listing = (sql: string) => db.explain(sql, { format: 'ir' });
  expect(await listing('SELECT big, count(*) FROM t GROUP BY big')).toMatch(/\(big as codes\).*\[array\]/s);
  expect(await listing('SELECT sum(big), max(big) FROM t WHERE big > 5')).not.toContain('as codes');
  expect(await listing('SELECT count(*) FROM t JOIN d USING (big)')).toMatch(/code_of\(big\).*as codes/s);
  expect(await listing("SELECT city FROM t WHERE city LIKE '%7'")).toContain('transform dict<300> → dict<30>');
  expect(await listing('SELECT city FROM t WHERE city IN (SELECT city FROM d)')).toContain('dict<300> → dict<10>');
  await db.close();
});
