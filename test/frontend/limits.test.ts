import { expect } from 'vitest';
import { expectFailure, rowsOf } from '../support/modes.ts';
import { test } from './database.ts';

const list = (length: number, item: (i: number) => string, separator = ','): string =>
  Array.from({ length }, (_, i) => item(i)).join(separator);

const nested = (depth: number, open: string, core: string, close: string): string =>
  open.repeat(depth) + core + close.repeat(depth);

const TABLE = 'FROM generate_series(1, 1) a';

test.for([
  ['a long IN list', `SELECT a IN (${list(100_000, String)}) ${TABLE}`, true],
  [
    'a CASE with many branches',
    `SELECT CASE ${list(1000, (i) => `WHEN a = ${1000 - i} THEN ${i}`, ' ')} END ${TABLE}`,
    999,
  ],
  ['a long sum', `SELECT ${list(990, () => 'a', '+')} ${TABLE}`, 990],
  ['a long UNION', `SELECT count(*) FROM (${list(1500, (i) => `SELECT ${i}`, ' UNION ')}) s`, 1500],
  ['nested subqueries', nested(100, 'SELECT (', 'SELECT 1', ')'), 1],
  [
    'operands that are named twice at each level',
    `SELECT ${nested(40, '((', '(a = 1)', ' BETWEEN true AND true, 1) < (true, 2))')} ${TABLE}`,
    true,
  ],
] as const)('%s works', async ([, sql, value], { db }) => {
  expect(await rowsOf(db, sql)).toEqual([[value]]);
});

test.for([
  ['operators', `SELECT ${list(2000, () => '1', '+')}`, 'levels of nesting'],
  ['operators, more than the parser can take', `SELECT ${list(50_000, () => '1', '+')}`, 'levels of nesting'],
  ['parentheses', `SELECT ${nested(50_000, '(', '1', ')')}`, 'levels of nesting'],
  ['subqueries', nested(200, 'SELECT (', 'SELECT 1', ')'), 'levels of nesting'],
  ['columns', `SELECT ${list(4097, String)}`, 'columns'],
  ['tables', `SELECT 1 FROM ${list(257, (i) => `abs(1) t${i}`)}`, 'tables'],
  ['grouping sets', `SELECT 1 ${TABLE} GROUP BY CUBE (${list(40, (i) => `a + ${i}`)})`, 'grouping sets'],
  ['characters', `SELECT '${'x'.repeat(16_000_000)}'`, 'characters'],
])('too many %s are refused, and the next statement works', async ([, sql, limit], { db }) => {
  await expectFailure(db, sql, 'LIMIT_EXCEEDED', limit);
  expect(await rowsOf(db, 'SELECT 1')).toEqual([[1]]);
});

test('an INSERT takes 100,000 rows', async ({ db }) => {
  await db.exec(`CREATE TABLE t (a BIGINT); INSERT INTO t VALUES ${list(100_000, (i) => `(${i})`)}`);
  expect(await rowsOf(db, 'SELECT count(*), max(a) FROM t')).toEqual([[100_000, 99_999]]);
});
