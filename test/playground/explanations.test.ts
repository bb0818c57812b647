import { afterAll, beforeAll, expect, test } from 'vitest';
import { summarise } from '../../playground/catalog.ts';
import { codeOf } from '../../playground/listing.ts';
import { subjectOf } from '../../playground/profile.ts';
import { splitScript } from '../../playground/script.ts';
import { profile } from '../../playground/study.ts';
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
  const { pipelines, compileMs } = await profile(db, QUERY, new AbortController().signal);
  const [build, probe, last] = pipelines;
  expect(pipelines.map(({ stages }) => subjectOf(stages[0]))).toEqual(['odd: name', 'facts', 'groups']);
  expect(pipelines.map(({ inputs }) => [...inputs])).toEqual([[], [build], [probe]]);
  expect([probe.stages.findLast(({ rows }) => rows !== undefined)?.rows, last.stages[0].rows]).toEqual([50, 1]);
  expect(compileMs).toBeGreaterThan(0);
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

test.each([
  ["DROP TABLE t; select ';' ; ; -- ;", "select ';' ; ; -- ;", true],
  ['SELECT 1; /* SELECT; */ DELETE FROM t', 'DELETE FROM t', false],
  ["SELECT 'C:\\'; SELECT $$;$$", 'SELECT $$;$$', true],
])('the last statement of %s', (script, last, endsInQuery) => {
  expect(splitScript(script)).toMatchObject({ last, endsInQuery });
});
