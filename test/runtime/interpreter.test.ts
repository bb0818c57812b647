import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { rowsOf } from '../support/modes.ts';

test('the interpreter groups and joins by more texts than its first map holds', async () => {
  const db = await Database.open(undefined, { mode: 'interpreted' });
  const texts = (count: number) => `(SELECT 'k' || i % ${count} AS k FROM generate_series(1, 160000) AS s(i))`;
  const sql = `SELECT count(*) FROM (SELECT DISTINCT k FROM ${texts(70_000)} AS t) AS a JOIN ${texts(80_000)} AS b USING (k)`;
  expect(await rowsOf(db, sql)).toEqual([[140_000]]);
  await db.close();
});

test('the interpreter keeps wide sums apart in many groups', async () => {
  const db = await Database.open(undefined, { mode: 'interpreted' });
  const sql = `SELECT count(*) FROM (
    SELECT i % 20000 AS k, sum(9000000000000000 + i) AS total FROM generate_series(0, 39999) AS s(i) GROUP BY 1) AS g
    WHERE total = 18000000000020000 + 2 * k`;
  expect(await rowsOf(db, sql)).toEqual([[20_000]]);
  await db.close();
});
