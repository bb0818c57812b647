import { expect } from 'vitest';
import { expectFailure, rowsOf, testInBothModes } from '../../support/modes.ts';
import { sqlSuite } from '../../support/sql-suite.ts';

const SETUP = `CREATE TABLE t (v VARCHAR, bad VARCHAR, l INTEGER[]);
  INSERT INTO t VALUES ('{"Req": {"tags": ["a", "b"], "ms": NaN}}', '{"a": 1, "b": }', '{}')`;

sqlSuite('JSON and lambdas', SETUP, ({ gives, fails }) => {
  gives("SELECT v.Req.tags[2], v['Req']['ms'], v.req, v[2], list_contains(v.Req.tags, 'b') FROM t", [
    ['b', 'NaN', null, '"', true],
  ]);
  gives(`SELECT '{"a": 1.0}'::json -> 'a' = 1, length('[1]'::json), '[1]'::jsonb || 'x'::text`, [[true, 3, '[1]x']]);
  gives(
    `SELECT json_valid(repeat('[', 99) || repeat(']', 99)), json_valid(repeat('[', 99) || repeat(']', 98)) FROM t`,
    [[true, false]],
  );
  gives("SELECT list_sort([INTERVAL '1 day', INTERVAL '1 hour'])::text, list_unique(['1', '1.0']::jsonb[])", [
    ["['01:00:00', 1 day]", 1],
  ]);
  gives('SELECT list_unique(list_transform(range(20), x -> random())), list_transform(l, x -> 1 / 0) FROM t', [
    [20, []],
  ]);
  fails("SELECT bad ->> 'a' FROM t", 'INVALID_VALUE', 'is not valid JSON: character 15 is out of place');
  fails('SELECT v::json FROM t', 'INVALID_VALUE', 'is not valid JSON');
  fails("SELECT '[1'::jsonb", 'INVALID_VALUE', 'it ends too early');
  fails("SELECT (repeat('[', 2000) || repeat(']', 2000))::jsonb", 'LIMIT_EXCEEDED', '1000 levels');
  fails("SELECT json_extract(v, '$.a[') FROM t", 'INVALID_ARGUMENT', 'JSON path');
  fails("SELECT jsonb_path_query_first(v, '$.a ? (@ > 1)') FROM t", 'INVALID_ARGUMENT', 'JSON path');
  fails('SELECT json_array_elements(v) FROM t', 'INVALID_VALUE', 'is not a JSON array');
  fails("SELECT (v -> 'Req')::integer[] FROM t", 'INVALID_VALUE', 'is not a valid INTEGER[]');
  fails('SELECT json_object(l[1], 1) FROM t', 'INVALID_VALUE', 'must not be NULL');
  fails("SELECT 1 -> 'a'", 'TYPE_MISMATCH', 'operator ->');
  fails('SELECT list_reduce(l, (a, b) -> a + b) FROM t', 'INVALID_ARGUMENT', 'needs an initial value');
  fails('SELECT list_transform(l, (a, b, c) -> a) FROM t', 'INVALID_QUERY', 'needs one parameter');
  fails('SELECT list_transform(l, x -> (SELECT x)) FROM t', 'UNSUPPORTED', 'a subquery');
  fails('SELECT list_transform(l, x -> sum(x)) FROM t GROUP BY l', 'UNDEFINED_COLUMN', '"x"');
  fails("SELECT list_aggregate(l, 'abs') FROM t", 'UNDEFINED_FUNCTION', 'no aggregate');
  fails('SELECT list_distance(l, [1]) FROM t', 'INVALID_ARGUMENT', 'equally long');
});

testInBothModes('objects become JSON, and results are its text', async (db) => {
  await db.exec('CREATE TABLE t (n INTEGER, j JSON, b JSONB)');
  await db.insert('t', [{ n: 1, j: { bb: 1, a: [2n ** 60n] }, b: { bb: 1, a: null } }]);
  await db.query('INSERT INTO t VALUES (2, $1, $2)', [['1', 2], { a: [1, {}], A: true }]);
  await db.query('INSERT INTO t VALUES (3, $1, $1)', ['{"a":  1}']);
  expect(await rowsOf(db, 'SELECT j, b FROM t ORDER BY n')).toEqual([
    ['{"bb":1,"a":[1152921504606846976]}', '{"a": null, "bb": 1}'],
    ['["1",2]', '{"A": true, "a": [1, {}]}'],
    ['{"a":  1}', '{"a": 1}'],
  ]);
  expect(await rowsOf(db, 'SELECT n, b ->> $2 FROM t WHERE b @> $1 AND b ? $2', [{ bb: 1 }, 'bb'])).toEqual([[1, '1']]);
  await expect(db.insert('t', [{ j: '{' }])).rejects.toThrow('is not valid JSON');
});

testInBothModes('functions take and return nested values and JSON', async (db) => {
  await db.defineFunction('wrapped', { args: ['JSON'], returns: 'JSONB' }, (value) => ({ value, n: 1 }));
  await db.defineFunction('halves', { args: ['INTEGER[]'], returns: 'DOUBLE[]' }, (list) =>
    list.map((n) => n && n / 2),
  );
  await db.defineFunction(
    'tallied',
    { args: ['MAP(VARCHAR, INTEGER)'], returns: 'STRUCT(size INTEGER, same MAP(VARCHAR, DECIMAL(4,1)), none TEXT)' },
    (map) => ({ size: map.size, same: map }),
  );
  await db.defineFunction('broken', { args: [], returns: 'INTEGER[]' }, () => ['x'] as never);
  expect(await rowsOf(db, "SELECT wrapped('[1]'), wrapped('null'), halves([1, NULL]), tallied(MAP {'a': 2})")).toEqual([
    [
      '{"n": 1, "value": [1]}',
      '{"n": 1, "value": null}',
      [0.5, null],
      { size: 1, same: new Map([['a', 2]]), none: null },
    ],
  ]);
  await expectFailure(db, 'SELECT broken()', 'TYPE_MISMATCH', 'must return INTEGER');
});

testInBothModes('a text column that was all JSON is checked again once it is not', async (db) => {
  await db.exec(
    `CREATE TABLE t AS SELECT CASE WHEN i % 7 > 0 THEN '{"a": ' || i || '}' END AS v FROM range(3000) t(i)`,
  );
  const sql = "SELECT max((v ->> 'a')::integer) FROM t";
  const plan = async () => (await rowsOf(db, `EXPLAIN ${sql}`)).join();
  expect(await rowsOf(db, sql)).toEqual([[2999]]);
  expect(await plan()).not.toContain('check_json');
  for (const broken of ['', '{"a": 1']) {
    await db.query('UPDATE t SET v = $1 WHERE v = \'{"a": 1}\' OR length(v) < 8', [broken]);
    expect(await plan()).toContain('check_json');
    await expectFailure(db, sql, 'INVALID_VALUE', 'is not valid JSON');
  }
});

testInBothModes('the parts of inserted objects are found by their paths', async (db) => {
  const req = { url: '/', ms: [1.5, 2], tries: [{ n: 1 }, null], at: new Date(0) };
  await db.insert('logs', [{ req }, { req: { url: 'é"', ms: null } }, { req: null }]);
  const sql = 'SELECT req.url, req.ms[2], req.ms, len(req.tries), req.tries IS NULL, req.tries, year(req.at) FROM logs';
  expect(await rowsOf(db, sql)).toEqual([
    ['/', 2, [1.5, 2], 2, false, [{ n: 1 }, null], 1970],
    ['é"', null, null, null, true, null, null],
    [null, null, null, null, true, null, null],
  ]);
});
