import { expect } from 'vitest';
import { rowsOf, testInBothModes } from '../support/modes.ts';

/** A value, and the type that it has as a parameter. */
const VALUES: readonly (readonly [unknown, string])[] = [
  [true, 'BOOLEAN'],
  [-7, 'INTEGER'],
  [2 ** 31, 'BIGINT'],
  [2n ** 63n - 1n, 'BIGINT'],
  [0.1, 'DOUBLE'],
  [1e300, 'DOUBLE'],
  [-0, 'DOUBLE'],
  [NaN, 'DOUBLE'],
  [-Infinity, 'DOUBLE'],
  ['', 'VARCHAR'],
  ["'); DROP TABLE t; -- $2 \\ 🐎", 'VARCHAR'],
  [new Date('1969-07-20T20:17:40.123Z'), 'TIMESTAMPTZ'],
  [Uint8Array.of(0, 128, 255), 'BLOB'],
  [null, 'VARCHAR'],
];

testInBothModes('a parameter comes back as it went in', async (db) => {
  for (const [value, type] of VALUES) {
    const result = await db.query('SELECT $1', [value]);
    expect([result.rows(), result.columns[0].type]).toEqual([[[value]], type]);
  }
});

testInBothModes('a parameter is converted to the type of its place', async (db) => {
  await db.exec('CREATE TABLE t (day DATE, price DECIMAL(30,2), id BIGINT, at TIMESTAMP)');
  const insert = await db.prepare('INSERT INTO t VALUES ($1, $2, $3, $4)');
  await insert.query([new Date('2024-02-29'), 19.99, 1, new Date('2024-02-29T12:30Z')]);
  await insert.query(['2024-03-01', 10n ** 25n, '2', null]);
  expect((await db.query('SELECT * FROM t', [], { exact: true })).rows()).toEqual([
    ['2024-02-29', '19.99', 1n, '2024-02-29 12:30:00'],
    ['2024-03-01', '10000000000000000000000000.00', 2n, null],
  ]);
  expect(await rowsOf(db, 'SELECT id FROM t WHERE day = $1 AND price = $2', [new Date('2024-02-29'), 19.99])).toEqual([
    [1],
  ]);
  expect(await rowsOf(db, 'SELECT id FROM t WHERE id > $1', [1.5])).toEqual([[2]]);
  expect(await rowsOf(db, 'SELECT id FROM t ORDER BY id DESC LIMIT $1 OFFSET $1', [1])).toEqual([[1]]);
  await expect(insert.query(['soon', 1, 1, null])).rejects.toMatchObject({ code: 'INVALID_VALUE' });
});

testInBothModes('wrong parameters are refused', async (db) => {
  const wrong = [[], [1, 2], [undefined], [new Set()], [[Symbol()]], [Symbol()], [() => 1], [new Date(NaN)]];
  for (const parameters of wrong) {
    await expect(db.query('SELECT $1', parameters)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  }
  for (const tooLarge of [new Date('+010000-01-01')]) {
    await expect(db.query('SELECT $1', [tooLarge])).rejects.toMatchObject({ code: 'OUT_OF_RANGE' });
  }
});

testInBothModes('the caller may change a parameter once the call is made', async (db) => {
  const [date, bytes] = [new Date(0), Uint8Array.of(1)];
  const result = db.query('SELECT $1, $2', [date, bytes]);
  date.setTime(1000);
  bytes[0] = 2;
  expect((await result).rows()).toEqual([[new Date(0), Uint8Array.of(1)]]);
});

testInBothModes('a prepared statement sees each new value, and the tables as they now are', async (db) => {
  await db.exec("CREATE TABLE t AS SELECT i::bigint AS x, 'v' || i % 3 AS v FROM generate_series(1, 100) AS s(i)");
  const statement = await db.prepare('SELECT count(*) FROM t WHERE x <= $1 AND v = $2');
  const count = async (...parameters: unknown[]) => (await statement.query(parameters)).rows()[0][0];
  expect(statement.parameterCount).toBe(2);
  expect([await count(10, 'v1'), await count(10, 'v2'), await count(2 ** 40, 'v0')]).toEqual([4, 3, 33]);
  expect([await count(null, 'v1'), await count(10, 'other'), await count(-1, 'v1')]).toEqual([0, 0, 0]);
  await db.exec("INSERT INTO t VALUES (-5000000000, 'other')");
  expect(await count(10, 'other')).toBe(1);
  await db.exec('DROP TABLE t');
  await expect(count(10, 'v1')).rejects.toMatchObject({ code: 'UNDEFINED_TABLE' });
});
