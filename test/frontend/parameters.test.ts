import { expect } from 'vitest';
import { rowsOf } from '../support/modes.ts';
import { test } from './database.ts';

test('a value has the type that fits it', async ({ db }) => {
  const values = [1, 2 ** 40, 10n ** 20n, 0.5, true, 'a', new Date(0), new Uint8Array([255]), null];
  const result = await db.query(`SELECT ${values.map(() => '?')}`, values);
  const types = 'INTEGER BIGINT DECIMAL(21,0) DOUBLE BOOLEAN VARCHAR TIMESTAMPTZ BLOB VARCHAR';
  expect(result.columns.map(({ type }) => type).join(' ')).toBe(types);
});

test('a string takes its type from its place, and stays text', async ({ db }) => {
  await db.exec('CREATE TABLE t (day DATE, price DECIMAL(5,2), note TEXT)');
  await db.query('INSERT INTO t VALUES ($1, $2, $3)', ['2024-02-29', 1.005, "'); DROP TABLE t; --"]);
  const sql = 'SELECT * FROM t WHERE day = $1 AND price = $2 AND price IN ($2, 0) LIMIT $3';
  expect(await rowsOf(db, sql, ['2024-02-29', 1.01, 1])).toEqual([['2024-02-29', 1.01, "'); DROP TABLE t; --"]]);
});

test('an array serves ANY and ALL', async ({ db }) => {
  const sql = 'SELECT n FROM generate_series(1, 4) n WHERE n = ANY ($1) AND n <> ALL ($2)';
  expect(await rowsOf(db, sql, [[2, 4, 6], []])).toEqual([[2], [4]]);
});

test.for([
  ['SELECT $2', [1], 'takes 2 parameters, but got 1'],
  ['SELECT ?, $1', [1], 'cannot mix'],
  ['SELECT $0', [], 'no parameter $0'],
  ['SELECT ?', [undefined], 'not undefined'],
  ['SELECT ?', [new Date(Number.NaN)], 'not an invalid Date'],
  ['CREATE VIEW v AS SELECT $1', [1], 'no parameter $1'],
] as const)('%s refuses %j', async ([sql, values, message], { db }) => {
  await expect(db.query(sql, values)).rejects.toThrow(message);
});
