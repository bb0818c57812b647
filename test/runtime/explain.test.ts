import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { rowsOf, testInBothModes } from '../support/modes.ts';

const SETUP = `
  CREATE TABLE sales AS SELECT i % 10 AS shop, i AS amount FROM generate_series(1, 10000) AS s(i);
  CREATE TABLE shops AS SELECT i AS id, i % 2 AS region FROM generate_series(0, 9) AS s(i)`;

const QUERY = `
  SELECT region, sum(amount) FROM sales JOIN shops ON shop = id
  WHERE amount <= 5000 GROUP BY region HAVING sum(amount) > 6250000`;

test('explain shows each stage', async () => {
  const db = await Database.open();
  await db.exec(SETUP);
  const plan = await db.explain(QUERY);
  expect(plan).toMatch(/join.*scan sales/is);
  expect((await db.query(`EXPLAIN ${QUERY}`)).column('QUERY PLAN').join('\n')).toBe(plan.trimEnd());
  expect(await db.explain(QUERY, { format: 'ir' })).toMatch(/scan shops.*scan sales.*probe/s);
  expect(await db.explain(QUERY, { format: 'wat' })).toContain('(module');
  expect(WebAssembly.validate(Uint8Array.from(await db.explain(QUERY, { format: 'wasm' })))).toBe(true);
});

testInBothModes('explain runs nothing', async (db) => {
  await db.exec(SETUP);
  expect(await db.explain('DELETE FROM shops WHERE 1 / id = 0')).toMatch(/scan shops/i);
  await expect(db.explain('DROP TABLE shops')).rejects.toMatchObject({ code: 'INVALID_QUERY' });
  expect(await rowsOf(db, 'SELECT count(*) FROM shops')).toEqual([[10]]);
});

testInBothModes('EXPLAIN ANALYZE gives rows for each operator and time for each pipeline', async (db, mode) => {
  await db.exec(SETUP);
  const lines = (await db.query(`EXPLAIN ANALYZE ${QUERY}`)).column('QUERY PLAN').map(String);
  const linesWith = (word: string) => lines.filter((line) => line.trimStart().startsWith(word));
  expect(linesWith('pipeline')).toEqual(Array(3).fill(expect.stringMatching(/\d\.\d\d ms/)));
  expect(linesWith('scan')).toEqual([expect.stringContaining('10 rows'), expect.stringContaining('5000 rows')]);
  expect(linesWith('probe')).toEqual([expect.stringContaining('5000 rows')]);
  expect(linesWith('filter')).toEqual([expect.stringContaining('1 row')]);
  expect(lines.at(-1)).toMatch(new RegExp(`^1 row, ${mode}: planning .* ms, compiling .* ms, executing .* ms$`));
});
