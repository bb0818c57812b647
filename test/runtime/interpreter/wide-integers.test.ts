import { sqlSuite } from '../../support/sql-suite.ts';

// The interpreter holds integers as doubles while it can. Near 2^53, neighbours would round to the same double.
const EDGE = 2n ** 53n;

const SETUP = `CREATE TABLE t AS SELECT i, ${EDGE - 5000n} + i AS x FROM generate_series(1, 10000) AS s(i)`;

sqlSuite('integers around 2^53', SETUP, ({ gives, fails }) => {
  gives(`SELECT i FROM t WHERE x BETWEEN ${EDGE - 1n} AND ${EDGE + 1n}`, [[4999], [5000], [5001]]);
  gives(`SELECT i FROM t WHERE x IN (${EDGE - 1n}, ${EDGE + 1n}, 5)`, [[4999], [5001]]);
  gives('SELECT x + 2, x - 2 FROM t WHERE i = 4999', [[EDGE + 1n, Number(EDGE) - 3]]);
  gives('SELECT i * 3002399751580331 FROM t WHERE i IN (2, 3)', [[6004799503160662], [EDGE + 1n]]);
  gives('SELECT count(DISTINCT x), min(x), max(x) FROM t', [[10000, Number(EDGE) - 4999, EDGE + 5000n]]);
  gives(`SELECT sum(x) - ${EDGE * 10000n} FROM t`, [[5000]]);
  gives(`SELECT sum(x) - ${EDGE * 4000n} FROM t WHERE i <= 4000`, [[-11998000]]);
  gives('SELECT count(*) FROM t a JOIN t b ON a.x = b.x + 1 WHERE a.i = b.i + 1', [[9999]]);
  gives('SELECT i FROM t ORDER BY x DESC LIMIT 3 OFFSET 4999', [[5001], [5000], [4999]]);
  fails('SELECT x * 1024 FROM t', 'OUT_OF_RANGE');
});
