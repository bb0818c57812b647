import { sqlSuite } from '../support/sql-suite.ts';
import { SHOP } from './shop.ts';

sqlSuite('where Sinter differs from PostgreSQL', SHOP, ({ gives, fails }) => {
  gives('SELECT "NAME" FROM "Customers" WHERE ID = 1', [['Ada']]);
  gives("SELECT name FROM customers WHERE name > 'D' ORDER BY name", [['Dee'], ['Eli'], ['Çem']]);
  gives('SELECT typeof(avg(units)), typeof(1.0 / 3), typeof(sum(units)), typeof(sum(amount)) FROM orders', [
    ['DOUBLE', 'DOUBLE', 'BIGINT', 'DECIMAL(38,2)'],
  ]);
  gives("SELECT 'a'::char(3) || '|', 100::tinyint, 1.5::double", [['a|', 100, 1.5]]);
  gives('SELECT median(units), median(DISTINCT units), any_value(id ORDER BY id DESC) FROM orders', [[2, 2, 17]]);
  gives("SELECT substring('abc' FROM 'a|ab')", [['a']]);
  gives('SELECT 1e-308::float8 * 1e-308::float8', [[0]]);
  gives(
    'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i * 100000::bigint FROM n WHERE i < 1e9) SELECT max(i) FROM n',
    [[1e10]],
  );
  fails("SELECT '03/04/2020'::date", 'INVALID_VALUE', 'not a valid DATE');
  fails("SELECT DATE '9999-12-31' + 1", 'OUT_OF_RANGE');
  fails('SELECT 1::decimal(39, 0)', 'INVALID_QUERY', '1 to 38 digits');
});

sqlSuite('a volatile function is evaluated once for each use in a row', '', ({ gives }) => {
  const rows = 'FROM generate_series(1, 2000)';
  gives(`SELECT count(*) ${rows} WHERE CASE floor(random() * 2) WHEN 0 THEN false WHEN 1 THEN false ELSE true END`, [
    [0],
  ]);
  gives(`SELECT count(*) ${rows} WHERE floor(random() * 4) BETWEEN 2 AND 1`, [[0]]);
  gives(`SELECT stddev(random()) BETWEEN 0.2 AND 0.4 ${rows}`, [[true]]);
  gives(`SELECT count(DISTINCT r) > 1900, bool_and(r - r = 0) FROM (SELECT random() AS r ${rows}) s`, [[true, true]]);
});
