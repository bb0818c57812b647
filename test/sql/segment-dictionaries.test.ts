import { oracleSuite } from '../support/oracle.ts';

/** Each row group has a dictionary, but together they are too large to merge. Many texts share their first bytes. */
const TABLE = `CREATE TABLE t AS SELECT i, CASE WHEN i % 11 = 0 THEN NULL WHEN i % 13 = 0 THEN ''
  ELSE 'visitor' || CASE WHEN i % 4 < 2 THEN 'é' ELSE '😀' END || 'number' || (i - i % 4)::text END AS s
  FROM generate_series(1, 330000) g(i)`;

oracleSuite('text with a dictionary for each segment', 'duckdb', TABLE, [
  ...["'visitorénumber70000'", "'visitor😀number329996'", "''", "'absent'", "'zzz'"].map(
    (text) => `SELECT sum(i) FILTER (WHERE s = ${text}), count(*) FILTER (WHERE s <> ${text}) FROM t`,
  ),
  ...["s = 'visitorénumber70000'", "s <> ''", "s <> 'visitor😀number329996'", "s = 'absent'", "s <> 'zzz'"].map(
    (condition) => `SELECT count(*), sum(i) FROM t WHERE ${condition}`,
  ),
  'SELECT count(*), count(s), sum(n * n), sum(total % 97) FROM (SELECT s, count(*) n, sum(i) total FROM t GROUP BY s) g',
  "SELECT i, s FROM t WHERE s IN ('visitorénumber8', 'visitor😀number200000', 'none')",
  "SELECT count(*), min(s), max(s) FROM t WHERE s LIKE '%number77%'",
  "SELECT count(*), sum(length(concat(lower(s), '?'))) FROM t WHERE s ILIKE '%É%77_%' OR s IS NULL",
]);
