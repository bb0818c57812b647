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
  "SELECT day + INTERVAL (units) MINUTE, day + INTERVAL (amount) DAYS, day + INTERVAL '2' WEEK FROM orders",
  'SELECT 1 + id // 4 * 3, -id // 3, amount // 2, id ** 2, id == 12, count(), sum(id) FILTER (units > 1) FROM orders GROUP BY id, amount',
  "FROM c: customers SELECT Loud: name.upper(), c.name.lower().left(2), (id - 3).abs(), ('x').concat(city), ORDER BY Loud",
  "WITH t AS (FROM VALUES (1, 'a'), (2, 'b') v(n, s)) FROM t SELECT s AS 'it''s' WHERE n IN (2, 3,) UNION ALL FROM t SELECT s",
  'SELECT * EXCLUDE (boss) REPLACE (id + 1 AS id) RENAME (name AS n), c.* REPLACE 0 AS boss FROM customers c',
  "SELECT * ILIKE '%I%', * NOT SIMILAR TO '.*i.*' FROM customers",
  "SELECT max(COLUMNS(*)), min(COLUMNS(['city', 'id'])), sum(COLUMNS('^(id|boss)') * COLUMNS('^(id|boss)')) FROM customers",
  "SELECT COLUMNS(c -> c LIKE '%i%') FROM customers WHERE COLUMNS(* EXCLUDE city) IS NOT NULL ORDER BY COLUMNS('i') DESC",
  String.raw`SELECT an FROM (SELECT COLUMNS('(n)(a)') AS "\2\1" FROM customers)`,
  "SELECT coalesce(*COLUMNS('units|customer')) FROM orders",
  'SELECT units + 1 AS a, a * 2 AS b, b + a AS id, id FROM orders WHERE b > 4 ORDER BY -b, 4',
  'SELECT units, sum(amount) AS s, s * count(*) AS t, rank() OVER (ORDER BY s) AS r, r + 1 FROM orders GROUP BY ALL',
  "SELECT name, p FROM customers, (VALUES ('?l*'), ('[A-C]*'), ('[!A-C]*e'), ('*.'), ('['), ('[]B]o')) v(p) WHERE name GLOB p",
  'SELECT #2, #1 + 1, 3!, boss NOT NULL, boss::double::bool, (id > 2)::decimal(2,1) FROM main.customers WHERE #1 > 1 ORDER BY #1 DESC',
  'SELECT l[1:5:s]::text, l[4:2:s]::text, l[:-:s]::text, l[2:-:s]::text FROM (SELECT [1, 2, 3, 4, 5] AS l), (VALUES (2), (-1)) v(s)',
  'SELECT id FROM orders ORDER BY id LIMIT 45% OFFSET 1',
  'SELECT DISTINCT ON (customer) id FROM orders ORDER BY id DESC',
  'SELECT id + 1, name FROM customers UNION SELECT id, city AS town FROM customers ORDER BY town, id + 1',
  'SELECT id, twice, col1, range FROM customers, (SELECT id * 2 AS twice), (VALUES (1, 2)), range(2) r',
  'SELECT (SELECT max(n) FROM orders, (SELECT boss AS n)) FROM customers',
  "SELECT c.* LIKE '%i%', grouping_id(id) FROM (SELECT id FROM customers) c GROUP BY ROLLUP (id)",
  "FROM range(DATE '2024-01-30', DATE '2024-02-02', INTERVAL 1 DAY), range(TIMESTAMP '2024-05-01', TIMESTAMP '2024-01-01', INTERVAL '-2 months') b, generate_series(1)",
  'SELECT * FROM customers c SEMI JOIN orders ON customer = c.id',
  'SELECT * EXCLUDE wait FROM orders ANTI JOIN (SELECT id AS customer FROM customers) USING (customer) JOIN range(2) ON true',
  'SELECT id FROM orders a ANTI JOIN orders b ON a.units < b.units AND b.id > (SELECT min(id) FROM orders WHERE customer = a.customer)',
  'SELECT * FROM customers NATURAL ANTI JOIN (SELECT 1 AS boss)',
  'SELECT * EXCLUDE wait FROM customers POSITIONAL JOIN orders',
  'SELECT id, name FROM customers UNION ALL BY NAME SELECT amount, ID FROM orders UNION BY NAME SELECT 1.5 AS name2',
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
  gives(
    'SELECT semi.pivot, lambda, summarize, FROM (VALUES (1, 2, 3)) AS semi(pivot, lambda, summarize) JOIN nobody anti ON false',
    [],
  );
  gives("SELECT 'carrier', carrier, [carrier] FROM (SELECT 1 AS carrier) carrier", [['carrier', 1, [1]]]);
  gives(
    'SELECT column_name, min, max, approx_unique, q50, count, null_percentage FROM (SUMMARIZE SELECT city, boss FROM customers)',
    [
      ['city', 'Kyiv', 'Rome', 3, null, 5, 20],
      ['boss', '1', '4', 3, '1', 5, 20],
    ],
  );
  fails("SELECT COLUMNS('z') FROM customers", 'UNDEFINED_COLUMN', 'matches no column');
  fails("SELECT COLUMNS('a') + COLUMNS('b') FROM customers", 'INVALID_QUERY', 'must be alike');
  fails('SELECT * EXCLUDE id REPLACE 1 AS id FROM customers', 'INVALID_QUERY', 'named twice');
  gives('SELECT (SELECT max(n) FROM (SELECT 9 AS id) a, (SELECT id AS n) b) FROM customers WHERE id = 1', [[1]]);
  gives('SELECT [x FOR x IN if(true, [1, 2], [3]) IF if(x > 1, true, false)], [i FOR x, i IN [5, 6] IF x > 5]', [
    [[2], [2]],
  ]);
  gives('SELECT id AS "A", a FROM customers ORDER BY a LIMIT 1', [[1, 1]]);
  gives('SELECT 1 + id AS x, list_transform([7], x -> x), [x FOR y IN [7]] FROM customers WHERE x = 2', [
    [2, [7], [2]],
  ]);
  fails('SELECT id + 1 AS y, list_transform([1], id -> id + y) FROM customers', 'INVALID_QUERY', 'hides a name');
  gives('SELECT range FROM range(1), range(5, 6) b', [[0]]);
  fails('SELECT #9 FROM customers', 'UNDEFINED_COLUMN', '#9');
  fails('FROM customers LIMIT 101%', 'INVALID_ARGUMENT');
  fails('CREATE MACRO f(a) AS a', 'UNSUPPORTED', 'CREATE MACRO');
  fails('SELECT 1::UINTEGER', 'UNSUPPORTED', 'use BIGINT');
  fails('SELECT b + 1 AS a, 1 AS b', 'UNDEFINED_COLUMN');
  fails('SELECT (SELECT random()) AS r, r', 'UNSUPPORTED', 'volatile');
  fails(`SELECT 1 AS a0, ${Array.from({ length: 40 }, (_, i) => `a${i} + a${i} AS a${i + 1}`)}`, 'LIMIT_EXCEEDED');
  fails('SELECT orders.id FROM customers SEMI JOIN orders ON true', 'UNDEFINED_TABLE');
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

testInBothModes('a syntax error within a shorthand points at the token that was written', async (db) => {
  for (const [sql, token] of [
    ["FROM 'é.csv' SELECT [1, 2 3]", '3'],
    ["SELECT {'é': 1, b 2}", undefined],
    ['FROM t PIVOT (sum(a) FOR b IN 7)', '7'],
    ['SELECT list_transform(l, lambda x: x y z), FROM t', 'y'],
  ] as const) {
    const error = { code: 'SYNTAX_ERROR', ...(token && { position: sql.lastIndexOf(token) }) };
    await expect(db.query(sql)).rejects.toMatchObject(error);
  }
});

testInBothModes('parameters are numbered as they are written, or have names', async (db) => {
  expect(await rowsOf(db, 'FROM range(?) SELECT range + ?', [1, 10])).toEqual([[10]]);
  const named = await db.prepare('SELECT $b - $A, $B');
  expect((await named.query({ a: 1, b: 5, other: 0 })).rows()).toEqual([[4, 5]]);
  expect((await named.query([5, 1])).rows()).toEqual([[4, 5]]);
  await expect(named.query({ a: 1 })).rejects.toThrow('no value is given for the parameter $b');
  await expect(db.query('SELECT $1', { a: 1 })).rejects.toThrow('must be an array');
  await expect(db.query('SELECT $a, $1', [1])).rejects.toThrow('cannot mix');
});

testInBothModes('INSERT BY NAME fills the columns that its query names', async (db) => {
  await db.exec("CREATE TABLE t (a INT DEFAULT 7, b TEXT, c INT); INSERT INTO t BY NAME SELECT 1 AS C, 'x' AS b");
  await db.exec('CREATE VIEW IF NOT EXISTS v AS FROM t; CREATE VIEW IF NOT EXISTS v AS SELECT 1');
  expect(await rowsOf(db, 'FROM v')).toEqual([[7, 'x', 1]]);
  await expect(db.exec('INSERT INTO t BY NAME SELECT 1 AS d')).rejects.toMatchObject({ code: 'UNDEFINED_COLUMN' });
});
