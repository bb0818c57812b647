import { afterAll, expect, test } from 'vitest';
import { DuckDb } from '../../bench/duckdb.ts';
import { tieChecker } from '../../bench/headline/ties.ts';
import { exactCell } from '../../ssb/answer.ts';

const duckdb = await DuckDb.open();
await duckdb.exec(
  "CREATE TABLE t AS FROM (VALUES ('a', 1), ('b', 2), ('c', 2), ('c', 2), (NULL, 2), ('e', 3)) v(s, n)",
);
afterAll(() => duckdb.close());

test.each([
  ['SELECT s FROM t ORDER BY n LIMIT 3', ['a', 'c', 'c'], true],
  ['SELECT s FROM t ORDER BY n LIMIT 3', ['a', null, 'b'], true],
  ['SELECT s FROM t ORDER BY n LIMIT 3', ['a', 'b', 'b'], false],
  ['SELECT s FROM t ORDER BY n LIMIT 3', ['b', 'a', 'c'], false],
  ['SELECT s FROM t ORDER BY n LIMIT 3', ['a', 'b', 'e'], false],
  ['SELECT s FROM t ORDER BY n LIMIT 3', ['a', 'b'], false],
  ['SELECT s FROM t ORDER BY coalesce(n, 0) DESC, s LIMIT 1 OFFSET 1', ['b'], true],
  ['SELECT s FROM t ORDER BY coalesce(n, 0) DESC, s LIMIT 1 OFFSET 1', ['c'], false],
  ['SELECT s FROM t GROUP BY s LIMIT 2', ['e', 'b'], true],
  ['SELECT s FROM t GROUP BY s LIMIT 2', ['c', 'c'], false],
  ['SELECT count(*) AS c FROM t GROUP BY s ORDER BY c DESC LIMIT 2', [exactCell(2), exactCell(1)], true],
  ['SELECT count(*) AS c FROM t GROUP BY s ORDER BY c DESC LIMIT 2', [exactCell(1), exactCell(1)], false],
])('%s may give %j: %s', async (sql, cells, isRight) => {
  const check = tieChecker(sql, (query) => duckdb.answer(query));
  expect(check && !(await check(cells.map((cell) => [cell])))).toBe(isRight);
});
