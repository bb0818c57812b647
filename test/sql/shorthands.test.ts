import { expect } from 'vitest';
import { rowsOf, testInBothModes } from '../support/modes.ts';
import { oracleSuite } from '../support/oracle.ts';
import { sqlSuite } from '../support/sql-suite.ts';
import { SHOP } from './shop.ts';

oracleSuite('shorthands', 'duckdb', SHOP, [
  'SELECT customer, units % 2, 5, sum(amount) + 1, rank() OVER (ORDER BY count(*)) FROM orders GROUP BY ALL',
  'SELECT 1, (SELECT id FROM customers WHERE id = 2), count(*) FROM nobody GROUP BY ALL',
  'SELECT (SELECT max(city) FROM customers c WHERE c.id = customer), count(*) FROM orders GROUP BY ALL',
  'SELECT units, count(*) AS n FROM orders GROUP BY ALL HAVING n < 3 ORDER BY ALL DESC NULLS FIRST',
  'SELECT id FROM customers UNION SELECT id FROM orders ORDER BY ALL DESC LIMIT 9',
  'SELECT id FROM (FROM orders QUALIFY row_number() OVER (PARTITION BY customer ORDER BY id DESC) = 1) latest',
  'SELECT id, rank() OVER w AS place FROM orders WINDOW w AS (ORDER BY units) QUALIFY place <= 3 ORDER BY id LIMIT 4',
  'SELECT customer, sum(amount) AS spent FROM orders GROUP BY 1 QUALIFY spent > avg(spent) OVER ()',
  'SELECT * EXCLUDE (c.id, wait, day) FROM orders o JOIN customers c ON c.id = customer',
  'SELECT id, * EXCLUDE id FROM customers',
  "SELECT TRY_CAST(replace(city, 'Oslo', ' 7') AS INT), try_cast(id * 50 AS TINYINT) FROM customers",
  'SELECT day + INTERVAL 1 MONTH, day - INTERVAL 2 weeks FROM orders',
]);

oracleSuite("DuckDB's functions", 'duckdb', SHOP, [
  'SELECT customer, arg_max(day, id), arg_min(id, amount), max_by(id, -id) FILTER (WHERE units > 1) FROM orders GROUP BY 1',
  'SELECT quantile_cont(id, 0.3) FILTER (WHERE units > 1), quantile_disc(day, 0.4), string_agg(id ORDER BY id) FROM orders',
  "SELECT date_diff('week', a.day, b.day), date_diff('quarter', a.day, b.day), date_diff('hour', a.day + a.wait, b.day) FROM orders a, orders b",
  "SELECT strftime(day, '%a %-d %B %y, %G-W%V %%'), strptime(strftime(day + wait, '%d%m%Y %I%p'), '%d%m%Y %I%p') FROM orders",
  "SELECT strptime('1/2/69', '%m/%d/%y'), strptime(' 68  1T', '%y %mT'), hour(day), minute(day) FROM orders",
  "SELECT regexp_extract(name || ' ' || city, '\\b\\w\\B.'), regexp_extract(name || chr(10) || city, '[\\w]+.*') FROM customers",
  'SELECT * FROM range(2) a, range(10, 0, -5) b',
]);

sqlSuite('shorthands', SHOP, ({ gives, fails }) => {
  gives('DESCRIBE nobody', [
    ['id', 'INTEGER'],
    ['name', 'VARCHAR'],
  ]);
  gives('DESCRIBE SELECT sum(amount) AS Total FROM orders', [['Total', 'DECIMAL(38,2)']]);
  gives('SHOW TABLES', [['customers'], ['nobody'], ['orders']]);
  gives('SELECT qualify.id * exclude FROM (SELECT 2 AS id, 3 AS exclude) qualify', [[6]]);
  fails('SELECT * EXCLUDE (nme) FROM customers', 'UNDEFINED_COLUMN', 'did you mean "name"?');
  fails('SELECT TRY_CAST(1 / units AS TEXT) FROM orders', 'DIVISION_BY_ZERO');
  fails('SELECT random() AS r FROM orders QUALIFY r > 0.5', 'UNSUPPORTED', 'volatile');
  fails("SELECT strptime('2024-01-02 +05', '%Y-%m-%d')", 'INVALID_VALUE', 'does not fit');
  fails("SELECT strptime('10h30', '%Hm%M')", 'INVALID_VALUE', 'does not fit');
});

testInBothModes('a shorthand moves neither parameters nor the place of an error', async (db) => {
  expect(await rowsOf(db, 'FROM range(?) QUALIFY count(*) OVER () > ?', [2, 1])).toEqual([[0], [1]]);
  const sql = 'FROM range(3) QUALIFY TRY_CAST(range AS INT) > 1 ORDER BY nope';
  await expect(db.query(sql)).rejects.toMatchObject({ position: sql.indexOf('nope') });
});

testInBothModes('CREATE OR REPLACE TABLE may read the table that it replaces, unless a view does', async (db) => {
  await db.exec(
    'CREATE OR REPLACE TABLE t AS FROM range(2); CREATE OR REPLACE TABLE t AS SELECT range + 1 AS n FROM t',
  );
  await expect(db.exec('CREATE OR REPLACE TABLE t AS SELECT 1 / (n - 2) AS m FROM t')).rejects.toThrow('by zero');
  await expect(db.exec('CREATE VIEW v AS FROM t; CREATE OR REPLACE TABLE t (a INT)')).rejects.toThrow(
    'view "v" depends',
  );
  expect(await rowsOf(db, 'FROM v')).toEqual([[1], [2]]);
});
