import { sqlSuite } from '../../support/sql-suite.ts';

// 10,000 rows fill two batches and part of a third, so each operator must carry its state across their borders.
const SETUP = `
  CREATE TABLE t AS
  SELECT i::integer AS i, (i % 3)::integer AS k, nullif(i % 5, 0)::integer AS n, 'v' || i AS v
  FROM generate_series(1, 10000) AS s(i);
  CREATE TABLE few (k INTEGER, name VARCHAR);
  INSERT INTO few VALUES (0, 'a'), (0, 'b'), (1, 'c'), (7, 'd'), (NULL, 'e');
  CREATE TABLE gaps AS SELECT * FROM t;
  DELETE FROM gaps WHERE i <= 4100 OR i % 2 = 0`;

sqlSuite('scans', SETUP, ({ gives }) => {
  gives('SELECT count(*), min(i), max(i), min(v) FROM gaps', [[2950, 4101, 9999, 'v4101']]);
  gives('SELECT count(*) FROM t WHERE n BETWEEN 0 AND 4', [[8000]]);
  gives('SELECT v FROM t WHERE k = 1 LIMIT 2 OFFSET 1365', [['v4096'], ['v4099']]);
  gives('SELECT i FROM t OFFSET 10000', []);
  gives('SELECT i FROM generate_series(1, 1000000000000) AS s(i) LIMIT 2', [[1], [2]]);
});

sqlSuite('joins', SETUP, ({ gives }) => {
  gives('SELECT count(*), count(DISTINCT name) FROM t JOIN few USING (k)', [[10000, 3]]);
  gives('SELECT count(*), count(name) FROM t LEFT JOIN few ON t.k = few.k', [[13333, 10000]]);
  gives("SELECT count(*), count(name) FROM t LEFT JOIN few ON t.k = few.k AND (i > 9000 OR name = 'c')", [
    [10333, 4000],
  ]);
  gives('SELECT count(*), count(i), count(name) FROM t FULL JOIN few ON t.k = few.k', [[13335, 13333, 10002]]);
  gives('SELECT count(*) FROM t a JOIN t b ON a.v = b.v AND a.n = b.n', [[8000]]);
  gives('SELECT count(*) FROM t a JOIN t b ON a.i = b.i AND a.n IS NOT DISTINCT FROM b.n', [[10000]]);
  gives('SELECT count(*) FROM t a JOIN t b ON a.k = b.k WHERE a.i <= 30 AND b.i % 2 = 0', [[50000]]);
  gives('SELECT name FROM few WHERE EXISTS (SELECT FROM t WHERE t.k = few.k) ORDER BY 1', [['a'], ['b'], ['c']]);
  gives('SELECT name FROM few WHERE NOT EXISTS (SELECT FROM t WHERE t.k = few.k AND i + few.k > 9999) ORDER BY 1', [
    ['a'],
    ['b'],
    ['d'],
    ['e'],
  ]);
  gives('SELECT count(*) FROM t a WHERE EXISTS (SELECT FROM t b WHERE b.k = a.k AND b.i < a.i)', [[9997]]);
});

sqlSuite('grouping and sorting', SETUP, ({ gives }) => {
  gives('SELECT n, count(*), max(v) FROM t WHERE n IS NULL OR n = 1 GROUP BY n ORDER BY n', [
    [1, 2000, 'v9996'],
    [null, 2000, 'v9995'],
  ]);
  gives('SELECT count(*), min(c), max(c) FROM (SELECT count(*) AS c FROM t GROUP BY right(v, 3), i % 2) AS g', [
    [1099, 1, 10],
  ]);
  gives(
    `SELECT count(*), min(c), max(c)
     FROM (SELECT count(*) AS c FROM (SELECT (i - 1) / 10 * 1e9 AS g FROM t ORDER BY 1 LIMIT 9990) AS s GROUP BY g) AS g`,
    [[999, 10, 10]],
  );
  gives('SELECT i FROM t ORDER BY n DESC NULLS LAST, k, i DESC LIMIT 3', [[9999], [9984], [9969]]);
  gives('SELECT i FROM t ORDER BY n NULLS FIRST, -i LIMIT 2 OFFSET 1999', [[5], [9996]]);
  gives('SELECT v FROM t ORDER BY v DESC OFFSET 9997', [['v100'], ['v10'], ['v1']]);
});

sqlSuite('windows', SETUP, ({ gives }) => {
  const disagreeing = (call: string, value: string) =>
    gives(`SELECT count(*) FROM (SELECT i, ${call} AS w FROM t) AS s WHERE w IS DISTINCT FROM ${value}`, [[0]]);
  disagreeing('sum(i) OVER (ORDER BY i)', 'i * (i + 1) / 2');
  disagreeing('count(*) OVER (ORDER BY i ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING)', '10000 - i');
  disagreeing('min(i) OVER (ORDER BY i ROWS 4999 PRECEDING)', 'greatest(1, i - 4999)');
  disagreeing(
    'max(i) OVER (PARTITION BY k ORDER BY i RANGE BETWEEN 7 PRECEDING AND 4 PRECEDING)',
    'CASE WHEN i > 6 THEN i - 6 END',
  );
  disagreeing('lag(v, 2000) OVER (PARTITION BY k ORDER BY i)', "CASE WHEN i > 6000 THEN 'v' || i - 6000 END");
  disagreeing(
    "string_agg(v, '-') OVER (ORDER BY i ROWS 2 PRECEDING)",
    "concat_ws('-', 'v' || nullif(greatest(i - 2, 0), 0), 'v' || nullif(i - 1, 0), 'v' || i)",
  );
});

sqlSuite('recursion', SETUP, ({ gives }) => {
  gives(
    'WITH RECURSIVE r(x) AS (SELECT i FROM t UNION ALL SELECT x / 10 FROM r WHERE x >= 10) SELECT count(*) FROM r',
    [[38894]],
  );
  gives(
    'WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT (2 * x + k) % 9000 FROM r, few WHERE k < 2) SELECT count(*) FROM r',
    [[9000]],
  );
  gives('WITH RECURSIVE r(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM r) SELECT x FROM r LIMIT 2 OFFSET 5', [[6], [7]]);
});
