import { expect } from 'vitest';
import type { Database } from '../../runtime/index.ts';
import { rowsOf } from '../support/modes.ts';
import { test } from './database.ts';

const namesOf = async (db: Database, sql: string): Promise<string[]> =>
  (await db.query(sql)).columns.map(({ name }) => name);

test('names keep their spelling', async ({ db }) => {
  await db.exec('CREATE TABLE Sales (Total INT, "Unit ""Price""" INT, Größe INT)');
  expect(await namesOf(db, 'SELECT * FROM sales')).toEqual(['Total', 'Unit "Price"', 'Größe']);
  expect(await namesOf(db, 'SELECT total, GRÖßE, total + 1 AS TOTAL, total /* As tOtal */ totaL FROM sales')).toEqual([
    'Total',
    'Größe',
    'TOTAL',
    'totaL',
  ]);
  expect(
    await namesOf(db, 'WITH w(Aa) AS (SELECT 1) SELECT * FROM w, (SELECT 1, 2) s(Bb, Cc), generate_series(1, 1) Dd'),
  ).toEqual(['Aa', 'Bb', 'Cc', 'Dd']);
});

test("a column with no alias gets PostgreSQL's name", async ({ db }) => {
  const sql = "SELECT 1, count(*), '1'::int, (SELECT 1 AS x), CASE WHEN true THEN 1 END, coalesce(1), current_date";
  expect(await namesOf(db, sql)).toEqual(['?column?', 'count', 'int4', 'x', 'case', 'coalesce', 'current_date']);
});

test('long names stay whole and apart', async ({ db }) => {
  const [a, b] = ['A', 'B'].map((end) => 'é'.repeat(40) + end);
  await db.exec(`CREATE TABLE t (${a} INT, "${b}" INT); INSERT INTO t (${b}) VALUES (2)`);
  expect((await db.query(`SELECT ${b}, ${a} FROM t`)).objects()).toEqual([{ [b]: 2, [a]: null }]);
});

test('strings and comments hide semicolons and question marks', async ({ db }) => {
  const sql = `SELECT ';?', E'\\';?', $x$;$1$x$, ? AS ";?" /* ; /* ? */ ; */ -- ; ?\n;;`;
  expect(await rowsOf(db, sql, [1])).toEqual([[';?', "';?", ';$1', 1]]);
});

test.for([
  ["SELECT '😀é', ?, ?, missing", 'missing'],
  ["SELECT '😀é', ?, ? FROM WHERE", 'WHERE'],
  [`/* é */ SELECT ? AS ${'long'.repeat(20)}, ? + true`, '+'],
  ["SELECT ?, ?, DATE 'soon'", "'soon'"],
  ['SELECT count(*), ?, ?, n + 1 FROM generate_series(1, 2) n', 'n + 1'],
  ['SELECT ?, ? /* open', '/*'],
])('the error in %s points at %s', async ([sql, place], { db }) => {
  await expect(db.query(sql, [1, 2])).rejects.toMatchObject({ position: sql.indexOf(place) });
});

test('a position counts from the start of the script', async ({ db }) => {
  const script = "SELECT 'é'; SELECT 1 FROM nowhere";
  await expect(db.exec(script)).rejects.toMatchObject({ position: script.indexOf('nowhere') });
});
