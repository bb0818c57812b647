import { expect, test } from 'vitest';
import { expectFailure, rowsOf, testInBothModes } from '../../support/modes.ts';
import { withComparison } from '../../support/oracle.ts';

const REQUEST = `CASE WHEN i % 11 > 0 THEN {'status': nullif(200 + i % 7 * 50, 250)::INT, 'tags': ['t' || i % 3],
  'at': CASE WHEN i % 5 > 0 THEN {'x': i, 'day': DATE '2024-01-01' + (i % 9)::INT} END} END`;

const WRITES = [
  `CREATE TABLE log AS SELECT i, ${REQUEST} AS req, i % 2 AS odd FROM range(70000) r(i)`,
  "INSERT INTO log VALUES (-1, {'status': NULL, 'tags': NULL, 'at': NULL}, 0), (-2, NULL, 1)",
  "UPDATE log SET odd = 2, req = {'status': 404, 'tags': [], 'at': req.at} WHERE req.at.x % 1000 = 1",
  'ALTER TABLE log ADD COLUMN res STRUCT(ms INT, peers STRUCT(ip TEXT, "at" STRUCT(x INT))[])',
  "UPDATE log SET res = {'ms': 3, 'peers': [{'ip': 'a' || i, 'at': {'x': -i}}, NULL, {'ip': NULL, 'at': NULL}][1:i % 4]} WHERE i < 9",
  'DELETE FROM log WHERE req.status = 300; ALTER TABLE log DROP COLUMN odd; ALTER TABLE log ADD COLUMN last INT DEFAULT 7; CHECKPOINT',
];

test('a struct that is stored as its fields is written and read as one value', () =>
  withComparison('duckdb', async (comparison) => {
    for (const write of WRITES) {
      await comparison.exec(write);
      await comparison.expectSame('SELECT log::VARCHAR FROM log WHERE i < 12 OR i % 20000 = 1');
    }
    await comparison.expectSame(`SELECT req.status, req IS NULL, req.at IS NULL, count(*), max(req.at.day), sum(res.ms)
      FROM log GROUP BY 1, 2, 3`);
    await comparison.expectSame(`WITH few AS (SELECT i, req AS r FROM log WHERE i < 30)
      SELECT k, r IS NULL, r.at.x FROM range(25, 35) ks(k) LEFT JOIN few ON i = k`);
    await comparison.expectSame('SELECT i, p.ip, p.at.x, p IS NULL FROM log, unnest(res.peers) x(p)');
    await comparison.expectSame('SELECT count(*) FROM log, unnest(res.peers)');
    await comparison.expectSame('SELECT res.peers[-1].at.x, res.peers[i % 3]::VARCHAR FROM log WHERE i < 12');
    await comparison.exec('ALTER TABLE log DROP COLUMN req; ALTER TABLE log RENAME res TO reply');
    await comparison.expectSame('SELECT log::VARCHAR, reply.ms FROM log WHERE i = 1');
  }));

testInBothModes('each field has a format of its own, and is scanned alone', async (db) => {
  await db.exec(`CREATE TABLE log AS SELECT i, ${REQUEST} AS req FROM range(100) r(i)`);
  const stored = await db.query("SELECT column_name FROM sinter_storage('log')");
  expect(stored.rows().flat()).toEqual(['i', 'req', 'req.status', 'req.tags', 'req.at', 'req.at.x', 'req.at.day']);
  expect(await db.explain('SELECT count(*) FROM log WHERE req.status = 500')).toContain('scan log ("req.status")');
  expect((await db.query('SELECT * FROM log')).columns.map(({ name }) => name)).toEqual(['i', 'req']);
});

testInBothModes('constraints hold for a whole struct', async (db) => {
  await db.exec("CREATE TABLE t (k STRUCT(a INT) PRIMARY KEY, v STRUCT(s VARCHAR(2)) NOT NULL DEFAULT {'s': NULL})");
  await db.exec("ALTER TABLE t ADD COLUMN w STRUCT(x INT)[] DEFAULT [{'x': 1}]");
  await db.insert('t', [{ k: { a: 1 } }, { k: { a: 2 } }]);
  await expectFailure(db, "INSERT INTO t (k, v) VALUES ({'a': 1}, DEFAULT)", 'CONSTRAINT_VIOLATION');
  await expectFailure(db, "INSERT INTO t (k, v) VALUES ({'a': 3}, NULL)", 'CONSTRAINT_VIOLATION', 'column "v"');
  await expectFailure(db, "INSERT INTO t (k, v) VALUES ({'a': 3}, {'s': 'abc'})", 'OUT_OF_RANGE');
  expect(await rowsOf(db, 'SELECT * FROM t WHERE k.a = 2')).toEqual([[{ a: 2 }, { s: null }, [{ x: 1 }]]]);
});

testInBothModes('UPDATE assigns fields, also those of a struct that is NULL', async (db) => {
  await db.exec(`CREATE TABLE t (s STRUCT(a INT, b STRUCT(x INT, y TEXT))); INSERT INTO t VALUES ((1, (2, 'y'))), (NULL);
    UPDATE t SET s.a = s.b.x, s.b.x = '7'`);
  expect((await rowsOf(db, 'SELECT s FROM t')).flat()).toEqual([
    { a: 2, b: { x: 7, y: 'y' } },
    { a: null, b: { x: 7, y: null } },
  ]);
  await expectFailure(db, 'UPDATE t SET s.b.x = 1, s.b = NULL', 'INVALID_QUERY', 'assigned twice');
});

testInBothModes('a list is offsets over leaves, of which a query reads only those that it names', async (db) => {
  await db.exec(`CREATE TABLE t AS SELECT i, [i % 5, 9] AS sizes, [[{'a': i % 3, 'b': 'x' || i % 2}]] AS deep,
    MAP {'k': i % 4} AS counts FROM range(5000) r(i)`);
  expect((await rowsOf(db, "SELECT format FROM sinter_storage('t') WHERE column_name <> 'i'")).flat()).toEqual([
    'list(constant, bitpack)',
    'list(constant, list(constant, struct(bitpack, dict(bitpack))))',
    'list(constant, struct(dict(constant), bitpack))',
  ]);
  const scans = {
    'SELECT count(*) FROM t, unnest(sizes) u(size) WHERE size < 2': [2000, 'scan t.sizes (element)'],
    'SELECT sum(len(sizes)) FROM t': [10000, 'scan t ("len(sizes)")'],
    'SELECT sum(sizes[1]) + count(sizes[3]) FROM t': [10000, 'scan t ("sizes[1]", "sizes[3]")'],
    'SELECT sum(e.a) FROM (SELECT unnest(unnest(deep)) AS e FROM t)': [4999, '"element.a")'],
  };
  for (const [sql, [value, scan]] of Object.entries(scans)) {
    expect(await db.explain(sql)).toContain(scan);
    expect(await rowsOf(db, sql)).toEqual([[value]]);
  }
});

testInBothModes('a COMPRESSION keeps lists packed, until it is taken away', async (db) => {
  await db.exec("CREATE TABLE t (l TEXT[] COMPRESSION plain); INSERT INTO t VALUES (['a', NULL]), (NULL), ([])");
  const stored = "SELECT format, (SELECT list(e) FROM t, unnest(l) u(e)) FROM sinter_storage('t')";
  expect(await rowsOf(db, stored)).toEqual([['plain', ['a', null]]]);
  await db.exec('ALTER TABLE t ALTER l SET COMPRESSION default');
  expect(await rowsOf(db, stored)).toEqual([[expect.stringMatching(/^list/), ['a', null]]]);
  await db.exec('ALTER TABLE t ALTER l SET COMPRESSION "dict"');
  expect(await rowsOf(db, 'FROM t')).toEqual([[['a', null]], [null], [[]]]);
});

testInBothModes('a write refuses the fields that its column lacks', async (db) => {
  await db.exec("CREATE TABLE t (s STRUCT(a INT, l STRUCT(x INT)[])); INSERT INTO t VALUES ({'a': 1})");
  for (const write of [
    "INSERT INTO t VALUES ({'a': 1, 'b': 2})",
    "INSERT INTO t SELECT {'l': [{'x': 1, 'y': 2}]}",
    "UPDATE t SET s = {'a': 1, 'b': 2}",
    "UPDATE t SET s.l = [{'x': 1, 'y': 2}]",
  ])
    await expectFailure(db, write, 'TYPE_MISMATCH', 'has fields that');
});

testInBothModes('a column may share its name with its table, or with another column', async (db) => {
  await db.exec(`CREATE TABLE j AS SELECT '{"a": {"b": 1}}'::JSON AS j`);
  expect(await rowsOf(db, 'SELECT j.a.b, j.j.a.b FROM j')).toEqual([['1', '1']]);
  expect(await rowsOf(db, 'SELECT COLUMNS(*) + 1 FROM (SELECT 1 AS a, 2 AS a) z')).toEqual([[2, 3]]);
  expect(await rowsOf(db, 'SELECT min(COLUMNS(*)) FROM (SELECT 1 AS a) x, (SELECT 2 AS a)')).toEqual([[1, 2]]);
});

testInBothModes('array_fill and array_ndims are as in PostgreSQL', async (db) => {
  const sql = `SELECT array_fill(nullif(n, 1), [n]), array_fill('a', [1, n]), array_ndims(array_fill(0, [n, 2]))
    FROM range(3) r(n) ORDER BY n`;
  expect(await rowsOf(db, sql)).toEqual([
    [[], [], null],
    [[null], [['a']], 2],
    [[2, 2], [['a', 'a']], 2],
  ]);
  await expectFailure(db, 'SELECT array_fill(1, [-1])', 'INVALID_ARGUMENT', '0 or more');
});
