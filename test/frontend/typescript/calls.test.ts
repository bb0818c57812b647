import { expect, test } from 'vitest';
import { Database } from '../../../runtime/index.ts';
import { rowsOf, testInBothModes } from '../../support/modes.ts';

const TABLES = `
  CREATE TABLE t AS SELECT i::INTEGER AS x, nullif(i % 3, 0) AS n, 'é' || i AS s FROM generate_series(1, 6) g(i);
  CREATE TABLE u AS SELECT * FROM (VALUES (2, 'a'), (2, 'b'), (5, 'c')) v(k, label)`;
const ON_INTEGERS = { args: ['INTEGER'], returns: 'INTEGER' } as const;

/** A query in which `f` gives its argument, and the arguments that it must be called on. */
const REACHED: readonly [string, number[]][] = [
  ['SELECT f(x) FROM t WHERE x > 4', [5, 6]],
  ['SELECT x FROM t WHERE n = 1 AND f(x) > 1', [1, 4]],
  ['SELECT x FROM t WHERE f(x) > 4 AND f(-x) < 0 AND 1 / (x - 1) = 0', [-6, -5, 1, 2, 3, 4, 5, 6]],
  ['SELECT x < 5 OR f(x) = 5, x = 1 AND f(-x) < 0 FROM t', [-1, 5, 6]],
  ['SELECT coalesce(n, f(x)) FROM t', [3, 6]],
  ['SELECT CASE WHEN x < 3 THEN f(x) WHEN f(-x) < -5 THEN f(f(10 * x)) END FROM t', [-6, -5, -4, -3, 1, 2, 60, 60]],
  ['SELECT f(n::INTEGER), s FROM t', [1, 1, 2, 2]],
  ['SELECT n, sum(f(x)) FILTER (WHERE x % 2 = 0) FROM t GROUP BY n ORDER BY n', [2, 4, 6]],
  ['SELECT sum(f(x)) FILTER (WHERE x > 4) OVER (ORDER BY x) FROM t', [5, 6]],
  ['SELECT s, label, f(x + k) FROM t JOIN u ON x = k ORDER BY label', [4, 4, 10]],
  ['SELECT s, label, f(x + k) FROM t LEFT JOIN u ON x = k ORDER BY x, label', [4, 4, 10]],
  ['SELECT s, label FROM (SELECT s, f(x) AS y FROM t) JOIN u ON y = k ORDER BY label', [1, 2, 3, 4, 5, 6]],
  ['SELECT s, f((row_number() OVER (ORDER BY x DESC))::INTEGER) FROM t WHERE x > 4', [1, 2]],
  ['SELECT f(i) FROM t, generate_series(5, x) g(i) ORDER BY 1', [5, 5, 6]],
];

testInBothModes('a function is called for just the rows that reach it', async (db) => {
  await db.exec(TABLES);
  const seen: number[] = [];
  await db.defineFunction('same', ON_INTEGERS, (x) => x);
  await db.defineFunction('f', ON_INTEGERS, (x) => {
    seen.push(x);
    return x;
  });
  for (const [query, reached] of REACHED) {
    expect(await rowsOf(db, query), query).toEqual(await rowsOf(db, query.replaceAll(/\bf\(/g, 'same(')));
    expect(
      seen.splice(0).sort((a, b) => a - b),
      query,
    ).toEqual(reached);
  }
});

testInBothModes('a function is called for several rows before the next one is', async (db) => {
  await db.exec(TABLES);
  let order = '';
  for (const name of ['f', 'g']) {
    await db.defineFunction(name, ON_INTEGERS, () => {
      order += name;
      return order.length;
    });
  }
  await db.query('SELECT g(f(x)) FROM t');
  expect(order).toMatch(/^ff+gg/);
});

test('text crosses in batches, on several threads', async () => {
  const db = await Database.open(undefined, { threads: 3, mode: 'compiled' });
  await db.exec(`
    CREATE TABLE t AS SELECT i, CASE WHEN i % 9 > 0 THEN CASE WHEN i > 9000 THEN 'ß😀' ELSE '' END || i END AS s
    FROM generate_series(1, 12000) g(i); SET morsel_rows = 1024`);
  const twice = (text: string) => (text.endsWith('7') ? null : `${text}\ud800`.repeat(2).replace(/\ud800$/, ''));
  await db.defineFunction('twice', { args: ['VARCHAR'], returns: 'VARCHAR', deterministic: true }, twice);
  const query = "SELECT i, twice(s), regexp_replace(s, '1+', '-'), upper(s), ln(i) FROM t WHERE s !~ '00'";
  expect((await db.query(query)).rows()).toEqual((await db.query(query, [], { mode: 'interpreted' })).rows());
  await db.close();
});
