import { sqlSuite } from '../support/sql-suite.ts';

sqlSuite('constants beside exact numbers', 'CREATE TABLE t AS SELECT 1 AS i', ({ gives, fails }) => {
  gives("SELECT [0.5, 'NaN', '-Infinity']", [[[0.5, Number.NaN, -Infinity]]]);
  gives("SELECT i < 'NaN'::DOUBLE, i < 'Infinity'::DOUBLE, i < '-Infinity'::DOUBLE FROM t", [[true, true, false]]);
  fails("SELECT 1.5 + ''", 'INVALID_VALUE', 'is not a valid DOUBLE');
  fails("SELECT 1.5 + '0x10'", 'INVALID_VALUE', 'is not a valid DOUBLE');
});
