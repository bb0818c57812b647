import { afterEach, beforeEach, expect, type MockInstance, onTestFinished, test, vi } from 'vitest';
import { StageBuilder } from '../../codegen/stage-builder.ts';
import { CodeCache, MAX_IDLE_REQUESTS } from '../../runtime/execution/compiled/linking/code-cache.ts';
import { Database } from '../../runtime/index.ts';
import { Comparison } from '../support/oracle.ts';

let comparison: Comparison;
let functionsFor: MockInstance;
const seen = new Set();

/** Checks a query's rows, and gives the names of the functions that had to be compiled for it. */
async function compiledFor(sql: string): Promise<string[]> {
  functionsFor.mockClear();
  await comparison.expectSame(sql);
  const { calls, results } = functionsFor.mock;
  const fresh = calls.flatMap(([units], at) => units.map(results[at].value)).filter((each) => !seen.has(each));
  for (const each of fresh) seen.add(each);
  return [...new Set(fresh)].map(({ name }) => name);
}

beforeEach(async () => {
  functionsFor = vi.spyOn(CodeCache.prototype, 'functionsFor');
  comparison = await Comparison.open('duckdb');
  await comparison.db.exec('SET threads = 1');
  await comparison.exec(`
    CREATE TABLE sales AS SELECT i::int AS id, (i % 500)::int AS item, (i * 7 % 1000)::int AS amount,
      'city ' || i % 97 AS city FROM generate_series(1, 5000) AS s(i);
    CREATE TABLE items AS SELECT i::int AS item, 'kind ' || i % 7 AS kind FROM generate_series(0, 499) AS s(i)`);
});

afterEach(async () => {
  functionsFor.mockRestore();
  await comparison.close();
});

test('an insert that widens ranges and a dictionary a little needs no new code', async () => {
  const sql = 'SELECT city, max(id), sum(amount) FROM sales WHERE id > 10 GROUP BY city';
  expect(await compiledFor(sql)).not.toEqual([]);
  await comparison.exec("INSERT INTO sales VALUES (5001, 3, 1003, 'city new'); CHECKPOINT");
  expect(await compiledFor(sql)).toEqual([]);
});

test('a new query compiles only the pipelines that no earlier one had', async () => {
  const joined = (total, kind) =>
    `SELECT ${total}(amount) FROM sales JOIN items USING (item) WHERE kind = 'kind ${kind}'`;
  expect(await compiledFor(joined('sum', 1))).toContain('items->build:items');
  const names = await compiledFor(joined('max', 2));
  expect(names).toContain('sales->group:groups');
  expect(names).not.toContain('items->build:items');
});

test('a filter on a format is generated once, whatever the query and the bounds', async () => {
  const define = vi.spyOn(StageBuilder.prototype, 'define');
  onTestFinished(() => define.mockRestore());
  const db = await Database.open(undefined, { mode: 'compiled' });
  onTestFinished(() => db.close());
  await db.exec('CREATE TABLE t AS SELECT i * 7 % 1000 AS a, i * 13 % 1000 AS b FROM generate_series(0, 999) s(i)');
  const stagesFor = async (sql, rows) => {
    define.mockClear();
    expect((await db.query(sql)).rows()).toEqual(rows);
    return define.mock.calls.length;
  };
  expect(await stagesFor('SELECT count(*) FROM t WHERE a < 10', [[10]])).toBe(1);
  expect(await stagesFor('SELECT max(b), count(*) FROM t WHERE b BETWEEN 5 AND 24', [[24, 20]])).toBe(0);
  expect(await stagesFor('SELECT a, b FROM t WHERE a BETWEEN 7 AND 8 AND b < 14', [[7, 13]])).toBe(0);
});

test('pipelines of one query that share a function keep their own constants', async () => {
  const branches = ['upper(city)', "replace(city, 'c', 'x')", 'reverse(city)'].map(
    (text, at) => `SELECT (${text})::varchar || id::varchar FROM sales WHERE id BETWEEN ${at + 1}0 AND ${at + 1}5`,
  );
  const names = await compiledFor(branches.join(' UNION ALL '));
  expect(names.filter((name) => name.startsWith('sales->'))).toHaveLength(1);
});

test('a job runs functions that were compiled at different times, on several threads', async () => {
  await comparison.db.exec('SET threads = 3; SET morsel_rows = 256');
  await comparison.exec(
    "CREATE TABLE wide AS SELECT i::int AS n, 'text ' || i AS text FROM generate_series(1, 65536) s(i)",
  );
  const sql = 'SELECT n % 5000, max(text) FROM wide GROUP BY 1';
  await compiledFor(sql);
  await comparison.exec("INSERT INTO wide SELECT 7, 'text ' || i FROM generate_series(1, 30000) s(i)");
  await comparison.exec('DELETE FROM wide WHERE n > 35536');
  expect(await compiledFor(sql)).toEqual([expect.stringContaining('wide->group')]);
});

test('code that nothing has asked for in a long while is dropped, and the rest stays', async () => {
  const [idle, busy] = ['SELECT max(id) FROM sales WHERE amount > ', 'SELECT kind FROM items WHERE item > '];
  await compiledFor(`${idle}1`);
  await compiledFor(`${busy}1`);
  const [cache] = functionsFor.mock.contexts as CodeCache[];
  for (const bound of [2, 3]) {
    for (let request = 0; request < MAX_IDLE_REQUESTS / 2; request++) cache.functionsFor([], false);
    expect(await compiledFor(`${busy}${bound}`)).toEqual([]);
  }
  expect(await compiledFor(`${idle}2`)).not.toEqual([]);
});
