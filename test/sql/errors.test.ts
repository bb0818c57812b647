import { sqlSuite } from '../support/sql-suite.ts';
import { SHOP } from './shop.ts';

sqlSuite('names', SHOP, ({ fails }) => {
  fails('SELECT Amuont FROM orders', 'UNDEFINED_COLUMN', 'column "Amuont" does not exist; did you mean "amount"?');
  fails('SELECT 1 FROM ordrs', 'UNDEFINED_TABLE', 'did you mean "orders"?');
  fails('SELECT orders.id FROM orders o', 'UNDEFINED_TABLE');
  fails("SELECT lenght('a')", 'UNDEFINED_FUNCTION', 'did you mean "length"?');
  fails('SELECT constructor(1)', 'UNDEFINED_FUNCTION');
  fails('SELECT 1::intger', 'UNSUPPORTED', 'did you mean "integer"?');
  fails('SELECT id FROM orders, customers', 'AMBIGUOUS_NAME');
  fails('SELECT id AS x, units AS x FROM orders ORDER BY x', 'AMBIGUOUS_NAME');
  fails('SELECT 1 FROM orders, orders', 'DUPLICATE_NAME');
  fails('SELECT 1 FROM orders JOIN customers USING (city)', 'UNDEFINED_COLUMN');
  fails('SELECT * FROM (SELECT 1) s(a, b)', 'INVALID_QUERY', '1 column, but 2 are named');
});

sqlSuite('the rules of SQL', SHOP, ({ fails }) => {
  fails('SELECT day, count(*) FROM orders', 'INVALID_QUERY', '"day" must appear in GROUP BY');
  fails('SELECT (SELECT units) FROM orders GROUP BY day', 'INVALID_QUERY', '"units" must appear in GROUP BY');
  fails('SELECT name FROM customers GROUP BY ROLLUP (id)', 'INVALID_QUERY', '"name" must appear in GROUP BY');
  fails('SELECT 1 FROM orders WHERE sum(id) > 1', 'INVALID_QUERY', 'sum is not allowed in WHERE');
  fails('SELECT sum(max(id)) FROM orders', 'INVALID_QUERY', 'not allowed in the arguments of an aggregate');
  fails('SELECT 1 FROM orders WHERE rank() OVER () = 1', 'INVALID_QUERY', 'rank is not allowed in WHERE');
  fails('SELECT rank() FROM orders', 'INVALID_QUERY', 'needs an OVER clause');
  fails('SELECT DISTINCT day FROM orders ORDER BY id', 'INVALID_QUERY', 'must appear in the select list');
  fails('SELECT id FROM orders ORDER BY 2', 'INVALID_QUERY', 'position 2');
  fails('SELECT 1 UNION SELECT 1, 2', 'INVALID_QUERY', 'equally many columns');
  fails('SELECT 1 WHERE 1 IN (SELECT 1, 2)', 'INVALID_QUERY', 'cannot compare 1 value with 2');
  fails('WITH RECURSIVE r AS (SELECT 1 UNION SELECT 1 FROM r a, r b) TABLE r', 'INVALID_QUERY', 'names it once');
  fails('SELECT id FROM orders WHERE units', 'TYPE_MISMATCH', 'must be BOOLEAN, not INTEGER');
  fails('SELECT id FROM customers WHERE name = 1', 'TYPE_MISMATCH', 'cannot compare VARCHAR with INTEGER');
  fails('SELECT day FROM orders UNION SELECT 1', 'TYPE_MISMATCH', 'cannot mix DATE and INTEGER');
  fails('SELECT CASE WHEN true THEN generate_series(1, 2) END', 'INVALID_QUERY', 'not allowed in CASE');
  fails('SELECT 1 LIMIT -1', 'INVALID_ARGUMENT', 'must not be negative');
  fails('SELECT 1 LIMIT random() * 9', 'UNSUPPORTED', 'a volatile function in LIMIT');
  fails('SELECT sum(id) OVER (ORDER BY id ROWS -1 PRECEDING) FROM orders', 'INVALID_ARGUMENT', 'must not be negative');
});

sqlSuite('errors in the data', SHOP, ({ fails }) => {
  fails('SELECT (SELECT id FROM orders WHERE customer = c.id) FROM customers c', 'TOO_MANY_ROWS');
  fails('SELECT 1 / units FROM orders', 'DIVISION_BY_ZERO');
  fails('SELECT id * 1000000000 FROM orders', 'OUT_OF_RANGE');
  fails('SELECT amount::decimal(3, 2) FROM orders', 'OUT_OF_RANGE');
  fails('SELECT name::int FROM customers', 'INVALID_VALUE', 'is not a valid INTEGER');
});

sqlSuite('what is not supported is refused by name', SHOP, ({ fails }) => {
  const refusals = {
    'SELECT generate_series(1, 2) IN (SELECT 1)': 'a series or unnest within this expression',
    "SELECT B'1'": 'a bit string',
    'SELECT name COLLATE "de" FROM customers': 'the collation "de"',
    'SELECT 1 INTO t UNION SELECT 2': 'SELECT INTO',
    'SELECT (WITH d AS (DELETE FROM orders) SELECT 1)':
      'a write in a WITH clause that is not at the very start of a statement',
    'CREATE TABLE t (a INT CHECK (a > 0) NOT ENFORCED)': 'NOT ENFORCED',
    'CREATE TABLE t (a INT, EXCLUDE (a WITH =))': 'EXCLUSION',
    'CREATE TABLE t (a INT UNIQUE INITIALLY DEFERRED)': 'DEFERRED',
    'CREATE INDEX ON orders USING hnsw (day)': 'hnsw',
    'CREATE MATERIALIZED VIEW v AS SELECT 1': 'CREATE MATERIALIZED VIEW',
    'CREATE RECURSIVE VIEW v (a) AS SELECT 1': 'CREATE RECURSIVE VIEW',
    'ALTER TABLE orders ADD CHECK (id > 0) NOT VALID': 'NOT VALID',
    "COPY orders FROM PROGRAM 'ls'": 'PROGRAM',
    'EXPLAIN ANALYZE DELETE FROM orders': 'a statement that writes',
    'EXPLAIN (BUFFERS) SELECT 1': 'the EXPLAIN option BUFFERS',
    'GRANT ALL ON orders TO ada': 'GRANT',
  };
  for (const [sql, name] of Object.entries(refusals)) fails(sql, 'UNSUPPORTED', name);
});
