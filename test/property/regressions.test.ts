import { sqlSuite } from '../support/sql-suite.ts';

const SETUP = `
  CREATE TABLE t (k INT, f BOOLEAN, x FLOAT8);
  INSERT INTO t VALUES (1, true, 0.5), (2, false, 1.5), (3, NULL, NULL);
  CREATE TABLE nothing (k INT);
  CREATE TABLE blank AS SELECT CAST(NULL AS INT) AS k FROM generate_series(1, 50);
  CREATE TABLE some_blank AS SELECT i, CASE WHEN i > 1 THEN i % 3 END AS k FROM generate_series(1, 9) AS s(i)`;

sqlSuite('queries that random tests once shrank to', SETUP, ({ gives }) => {
  gives('SELECT k FROM t WHERE f OR k = 3 ORDER BY k', [[1], [3]]);
  gives('SELECT 7 FROM nothing', []);
  gives('SELECT 7 FROM t', [[7], [7], [7]]);
  gives('SELECT count(*) FROM blank JOIN some_blank USING (k) WHERE i * i = 1', [[0]]);
  gives(
    `SELECT count(*) FROM (
       SELECT percentile_cont(0.25) WITHIN GROUP (ORDER BY x) FROM t GROUP BY CUBE (k, f) ORDER BY 1) AS sorted`,
    [[10]],
  );
});
