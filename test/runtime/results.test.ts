import { expect } from 'vitest';
import { testInBothModes } from '../support/modes.ts';

/** An expression, its column's type, its usual value, and its value with `exact`. */
const VALUES: readonly (readonly [string, string, unknown, unknown])[] = [
  ['true', 'BOOLEAN', true, true],
  ['(-128)::tinyint', 'TINYINT', -128, -128],
  ['7::smallint', 'SMALLINT', 7, 7],
  ['2147483647', 'INTEGER', 2147483647, 2147483647],
  ['9007199254740991', 'BIGINT', 9007199254740991, 9007199254740991n],
  ['9007199254740992', 'BIGINT', 9007199254740992n, 9007199254740992n],
  ["'-9223372036854775808'::bigint", 'BIGINT', -(2n ** 63n), -(2n ** 63n)],
  ['0.5::real', 'REAL', 0.5, 0.5],
  ["'NaN'::double precision", 'DOUBLE', NaN, NaN],
  ["'-0'::double precision", 'DOUBLE', -0, -0],
  ['12.3::decimal(15,2)', 'DECIMAL(15,2)', 12.3, '12.30'],
  ['0.1::decimal(38,30)', 'DECIMAL(38,30)', 0.1, '0.100000000000000000000000000000'],
  ['1234567890.1234567891::decimal(20,10)', 'DECIMAL(20,10)', '1234567890.1234567891', '1234567890.1234567891'],
  ["'žluť 🐎'", 'VARCHAR', 'žluť 🐎', 'žluť 🐎'],
  ["'\\x00ff'::bytea", 'BLOB', Uint8Array.of(0, 255), Uint8Array.of(0, 255)],
  ["DATE '0001-01-01'", 'DATE', new Date('0001-01-01'), '0001-01-01'],
  ["TIMESTAMP '1969-12-31 23:59:59.999'", 'TIMESTAMP', new Date(-1), '1969-12-31 23:59:59.999'],
  ["TIMESTAMP '2024-02-29 01:02:03.000004'", 'TIMESTAMP', '2024-02-29 01:02:03.000004', '2024-02-29 01:02:03.000004'],
  ["TIMESTAMPTZ '2024-02-29 12:00+02'", 'TIMESTAMPTZ', new Date('2024-02-29T10:00Z'), '2024-02-29 10:00:00+00'],
  ["TIME '12:30'", 'TIME', '12:30:00', '12:30:00'],
  ["INTERVAL '14 months 3 days'", 'INTERVAL', '1 year 2 mons 3 days', '1 year 2 mons 3 days'],
];

testInBothModes('each type has its JavaScript value', async (db) => {
  await db.exec(`CREATE TABLE t AS SELECT ${VALUES.map(([sql], i) => `${sql} AS c${i}`)}`);
  await db.exec('INSERT INTO t (c0) VALUES (NULL)');
  const [usual, exact] = [await db.query('SELECT * FROM t'), await db.query('SELECT * FROM t', [], { exact: true })];
  const nulls = VALUES.map(() => null);
  expect(usual.columns.map(({ type }) => type)).toEqual(VALUES.map((entry) => entry[1]));
  expect(usual.rows()).toEqual([VALUES.map((entry) => entry[2]), nulls]);
  expect(exact.rows()).toEqual([VALUES.map((entry) => entry[3]), nulls]);
});

testInBothModes('objects keep every column, whatever its name', async (db) => {
  const result = await db.query('SELECT 1 AS a, 2 AS a, 3 AS a_2, 4 AS "__proto__", 5 AS MixedCase');
  expect(Object.entries(result.objects()[0])).toEqual([
    ['a', 1],
    ['a_3', 2],
    ['a_2', 3],
    ['__proto__', 4],
    ['MixedCase', 5],
  ]);
  expect(result.column('a_3')).toEqual([2]);
  expect(result.column('mixedcase')).toEqual([5]);
  expect(() => result.column('b')).toThrow('the result has no column "b"');
});

testInBothModes('a result without rows has its columns', async (db) => {
  const result = await db.query('SELECT 1 AS one WHERE false');
  expect(result.columns).toEqual([{ name: 'one', type: 'INTEGER' }]);
  expect([result.rowCount, result.rows(), result.objects(), result.column('one')]).toEqual([0, [], [], []]);
});

testInBothModes('a result outlives its table, and writes count their rows', async (db) => {
  const affected = async (sql: string) => (await db.query(sql)).affectedRows;
  expect(await affected("CREATE TABLE t AS SELECT i, 'v' || i AS v FROM generate_series(1, 3) AS s(i)")).toBe(3);
  const result = await db.query('SELECT v FROM t');
  expect(await affected("UPDATE t SET v = 'new' WHERE i > 1")).toBe(2);
  expect(await affected('DELETE FROM t WHERE i = 3')).toBe(1);
  await db.exec("DROP TABLE t; CREATE TABLE u AS SELECT 'w' || i AS w FROM generate_series(1, 3) AS s(i)");
  expect(result.column('v')).toEqual(['v1', 'v2', 'v3']);
});

testInBothModes('stats say how a query ran', async (db, mode) => {
  const { stats } = await db.query('SELECT i % 5000, count(*) FROM generate_series(1, 10000) AS s(i) GROUP BY 1');
  expect(stats.mode).toBe(mode);
  expect(stats.planMs).toBeGreaterThan(0);
  expect(stats.executeMs).toBeGreaterThan(0);
  expect(stats.compileMs > 0).toBe(mode === 'compiled');
  expect(stats.peakBytes).toBeGreaterThan(5000 * 4);
});
