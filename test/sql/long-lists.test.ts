import { oracleSuite } from '../support/oracle.ts';

const TABLE = `CREATE TABLE t AS SELECT i, nullif(i * 37 % 5003 - 2000, 7) AS x, i * 3000000007 AS big, (i % 9)::smallint AS few,
  (i / 4.0)::numeric(30, 2) AS wide FROM generate_series(1, 9000) g(i)`;

const LISTS = {
  close: '-2000, -9, -8, -1, 0, 7, 8, 15, 16, 3002',
  wider: '-70000, 1, 2, 3, 4, 5, 6, 7, 8, 0, 90000',
  far: '-2147483648, 1, 2, 3, 5, 8, 13, 21, 34, 2147483647, 6000000014',
  padded: '1, 3, 5, 7, 9, 11, 13, 15, 17, NULL',
};

oracleSuite(
  'long IN lists',
  'postgres',
  TABLE,
  Object.values(LISTS).flatMap((list) =>
    ['x', 'few', 'big - 3000000007', 'wide'].flatMap((value) => [
      `SELECT i FROM t WHERE ${value} IN (${list})`,
      `SELECT ${value} IN (${list}), count(*), sum(i) FROM t WHERE i % 3 = 1 OR ${value} NOT IN (${list}) GROUP BY 1`,
    ]),
  ),
);
