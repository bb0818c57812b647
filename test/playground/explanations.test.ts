import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { codeOf } from '../../playground/compiler/listing.ts';
import { comparesCodes, subjectOf } from '../../playground/compiler/profile.ts';
import { profile } from '../../playground/compiler/timing.ts';
import { summarise } from '../../playground/data/catalog.ts';
import { statementsOf } from '../../playground/query/script.ts';
import { HeldResult } from '../../playground/result/held-result.ts';
import { Database } from '../../runtime/index.ts';

// The playground reads what the engine prints. These fail if the two drift apart.

const QUERY = `SELECT sum(n) FROM facts JOIN "odd: name" USING (k) WHERE label <> 'x  -- 9 rows' AND n <= 500`;

let db: Database;

beforeAll(async () => {
  db = await Database.open(undefined, { threads: 1 });
  await db.exec(`
    CREATE TABLE facts AS SELECT n::INTEGER AS n, (n % 10)::INTEGER AS k FROM generate_series(1, 1000) AS g(n);
    CREATE TABLE "odd: name" AS SELECT 3 AS k, 'a' AS label;
    CREATE TABLE nothing (a INTEGER)`);
});
afterAll(() => db.close());

test('a profile has each pipeline with its rows and its inputs', async () => {
  const pipelines = await profile(db, QUERY, new AbortController().signal);
  const [build, probe, last] = pipelines;
  expect(pipelines.map(({ stages }) => subjectOf(stages[0]))).toEqual(['odd: name', 'facts', 'groups']);
  expect(pipelines.map(({ inputs }) => [...inputs])).toEqual([[], [build], [probe]]);
  expect([probe.stages.findLast(({ rows }) => rows !== undefined)?.rows, last.stages[0].rows]).toEqual([50, 1]);
});

test("a pipeline's code is its function, token for token", async () => {
  const wat = await db.explain(QUERY, { format: 'wat' });
  const { formats, text } = codeOf(wat, 2);
  const squeezed = (code: string) => code.replace(/\s/g, '');
  expect(formats.map(([column]) => column).sort()).toEqual(['k', 'n']);
  expect(text).toMatch(/^\(func \$facts->/);
  for (const each of text.split('\n\n')) expect(squeezed(wat)).toContain(squeezed(each));
});

test('tables are summarised, the empty ones too', async () => {
  const tables = await summarise(db);
  expect(tables.map(({ name, rows, columns }) => [name, rows, columns[0].rows])).toEqual([
    ['facts', 1000, 1000],
    ['odd: name', 1, 1],
    ['nothing', 0, 0],
  ]);
});

test('a table is named with as much of its path as is needed', async () => {
  const own = await Database.open();
  onTestFinished(() => own.close());
  await own.exec('CREATE SCHEMA "a b"; CREATE TABLE "a b".t (n INT); CREATE TABLE u (n INT)');
  const listed = async () => (await summarise(own)).map(({ sql, failure }) => failure ?? sql).sort();
  expect(await listed()).toEqual(['"a b".t', 'u']);
  await own.exec('SET search_path = "a b"');
  expect(await listed()).toEqual(['public.u', 't']);
});

test('a filter on codes says so, or is known to be one', async () => {
  await db.exec("CREATE TEMP TABLE coded AS SELECT 'kind ' || n % 10 AS kind, n FROM facts");
  const filtersOf = async (condition: string) => {
    const [scan] = await profile(db, `SELECT sum(n) FROM coded WHERE ${condition}`, new AbortController().signal);
    return scan.stages.flatMap((stage) => (stage.verb === 'keep' ? [[stage.detail, comparesCodes(scan, stage)]] : []));
  };
  expect(await filtersOf("kind > 'kind 6'")).toEqual([
    [expect.stringMatching(/codes of 'kind 7' to 'kind 9'$/), false],
  ]);
  for (const [operator, verb] of [
    ['IN', 'kind'],
    ['NOT IN', 'NOT kind'],
  ])
    expect(await filtersOf(`kind ${operator} ('kind 5', 'kind 1')`)).toContainEqual([
      `${verb} IN (1, 5), the codes of 'kind 1', 'kind 5'`,
      false,
    ]);
  expect((await filtersOf("kind <> 'kind 1'")).some(([, onCodes]) => onCodes)).toBe(true);
  expect(await filtersOf('n = 3')).toEqual([['n = 3', false]]);
});

test('a result that is too large is held in part, and counted in full', async () => {
  const batches = db.stream('SELECT n FROM generate_series(0, 99999) AS g(n)', [], { mode: 'interpreted' });
  const result = await HeldResult.of(batches, 20_000);
  expect(result).toMatchObject({ rowCount: 100_000, isWhole: false });
  expect(result.slice(1000, 20_000).flat()).toEqual(Array.from({ length: 19_000 }, (_, at) => 1000 + at));
});

test.each([
  ["DROP TABLE t; select ';' ; ; -- ;", { text: "select ';'", start: 14, isRepeatable: true }],
  ['SELECT 1; /* SELECT; */ DELETE FROM t', { text: 'DELETE FROM t', isRepeatable: false }],
  ["SELECT 'C:\\'; SELECT $$;$$", { text: 'SELECT $$;$$', isRepeatable: true }],
  ['WITH gone AS (DELETE FROM t RETURNING *) FROM gone', { isRepeatable: false }],
  ['WITH d AS (UPDATE "t" SET a = 1 RETURNING a) FROM d', { isRepeatable: false }],
  ['WITH s AS (SELECT 1) /* all */ insert INTO t FROM s', { isRepeatable: false }],
  ['SELECT count(update), delete FROM t FOR UPDATE', { isRepeatable: true }],
  ["SELECT nextval('ids')", { isRepeatable: false }],
  [`SELECT pg_catalog."setval"('ids', 1)`, { isRepeatable: false }],
  ["COPY (SELECT 'a' SIMILAR TO 'b') TO 'Bo''s.csv' (HEADER)", { destination: "Bo's.csv" }],
  ["COPY t FROM 'to.csv'", { destination: undefined }],
])('the last statement of %s', (script, last) => {
  expect(statementsOf(script).at(-1)).toMatchObject(last);
});
