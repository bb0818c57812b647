import { oracleSuite } from '../support/oracle.ts';
import { sqlSuite } from '../support/sql-suite.ts';

const SETUP = `
  CREATE TABLE p (k int, a decimal(18,2), b decimal(18,2), n bigint, w decimal(38,15), v decimal(38,15));
  INSERT INTO p VALUES
    (1, 12345678901234.56, 1.00, 9007199254740993, 5100000, 0.93),
    (1, 9999999999999999.99, 2.00, 9007199254740994, 12345678901234567890.123456789012345, 7),
    (2, -1234567890123456.77, 2.00, -9223372036854775807, -1, 3),
    (2, 263.10, -100, 7, 0.000000000000001, 2),
    (3, 0.05, 10, 2, 1.004999999999999, 1),
    (3, 0, 3, 3, 100000000.000000000000001, 100000000),
    (4, NULL, 3, NULL, NULL, 1),
    (5, 29, 100, 5, 2.5, -1);
  CREATE VIEW ratios AS SELECT k, a / b AS q FROM p;
  CREATE TABLE stored (k int, q decimal(20,2), whole bigint, d decimal(20,2) DEFAULT 9999999999999999.99 / 3);
  INSERT INTO stored (k, q) SELECT k, a / b FROM p;
  INSERT INTO stored (k, q) SELECT 10 + k, avg(a) FROM p GROUP BY k;
  INSERT INTO stored (k, q) VALUES (20, 1234567890123456.77 / 1.00);
  UPDATE stored SET q = q / 2.0, whole = q * 50 / 1.0 WHERE k <> 2`;

// PostgreSQL divides only to the scale of its operands or 16 digits, so the tests ask for no more.
oracleSuite('exact rounding of quotients', 'postgres', SETUP, [
  'SELECT * FROM stored',
  'SELECT (a / b)::decimal(20,2), (w / v)::decimal(38,15), (n / 1.0)::bigint FROM p',
  'SELECT (100.0 * a / b)::decimal(22,2), (a / 1.00 * 100 + n)::decimal(24,2), (-abs(a / b))::decimal(20,2) FROM p',
  'SELECT (a / 1.00 + 12345678901234567.89)::decimal(20,2), ((w / v - 1) * 1000)::decimal(38,12) FROM p',
  'SELECT round(a / b, 2)::decimal(20,2), trunc(w / v, 14)::decimal(38,14), round(a / b, -1)::bigint FROM p',
  'SELECT floor(w / v)::decimal(38,0), ceil(a / b)::decimal(38,0), round(w / v, k)::decimal(38,5) FROM p',
  'SELECT round(w / v, 2)::float8, floor(a / b * 100)::float8, round(a / b * 15, 2)::float8 FROM p WHERE k > 2',
  'SELECT round(a / 1.00 - (a - 0.01) + 0.005, 2)::float8 FROM p',
  'SELECT coalesce(a / nullif(b, 3), n)::decimal(20,2), (CASE WHEN k < 3 THEN a / b ELSE k END)::decimal(20,2) FROM p',
  'SELECT greatest(a / b, 0, 1, 2, 3)::decimal(20,2), nullif(a / b, 0)::decimal(20,2) FROM p',
  'SELECT k, avg(a)::decimal(20,2), avg(n)::bigint, (sum(a) / sum(b))::decimal(20,2) FROM p GROUP BY ROLLUP (k)',
  'SELECT (avg(a) FILTER (WHERE k = 1))::decimal(20,2), round(avg(DISTINCT a)::numeric, 2)::decimal(20,2) FROM p',
  'SELECT (avg(a) OVER (PARTITION BY k))::decimal(20,2) FROM p',
  'SELECT (a / b)::decimal(20,2), count(*) FROM p GROUP BY (a / b)::decimal(20,2)',
  'SELECT k FROM p WHERE (a / b)::decimal(20,2) = 12345678901234.56',
  'SELECT q::decimal(20,2) FROM (SELECT * FROM ratios ORDER BY k LIMIT 4) s',
  'SELECT (SELECT avg(a) FROM p i WHERE i.k = o.k)::decimal(20,2), (SELECT avg(a) FROM p)::decimal(20,2) FROM p o',
  'SELECT (SELECT q::decimal(20,2) FROM p WHERE p.k = r.k LIMIT 1) FROM ratios r',
  `WITH m AS (SELECT k, avg(a) AS q FROM p GROUP BY k)
   SELECT x.q::decimal(20,2), y.q::decimal(20,2) FROM m x LEFT JOIN m y ON x.k = y.k + 1`,
  `SELECT coalesce(q, 7)::decimal(30,15) FROM p
   LEFT JOIN (SELECT k, coalesce(w / v, 1) AS q FROM p WHERE k > 2) s USING (k)`,
  'SELECT (SELECT coalesce(a / b, n, 1) FROM p i WHERE i.b = o.b AND i.k = o.k)::decimal(20,2) FROM p o',
  'SELECT (lag(a / b) OVER w - first_value(a / b) OVER w)::decimal(20,2) FROM p WINDOW w AS (ORDER BY k, b)',
  'SELECT q::decimal(24,2) FROM (SELECT q FROM ratios UNION ALL SELECT avg(a) FROM p UNION ALL SELECT n FROM p) s',
]);

sqlSuite('quotients', SETUP, ({ gives, fails }) => {
  gives('SELECT a / b, round(a / b, 1) FROM p WHERE b = 1', [[12345678901234.56, 12345678901234.6]]);
  gives('SELECT (2 / 3.0)::decimal(38,37)::text', [['0.6666666666666666666666666666666666667']]);
  gives('SELECT try_cast(a / b AS decimal(16,2))::text FROM p WHERE k = 1 ORDER BY b', [['12345678901234.56'], [null]]);
  fails('SELECT (a / b)::decimal(16,2) FROM p', 'OUT_OF_RANGE');
  fails('SELECT round(a / (b - 1), 2) FROM p', 'DIVISION_BY_ZERO');
});
