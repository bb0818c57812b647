import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseSql } from '../../frontend/sql/index.ts';
import { sameTree } from '../../frontend/sql/syntax/nodes.ts';
import { tokensOf } from '../../frontend/sql/syntax/tokens.ts';

const folder = new URL('../sql/queries/', import.meta.url);
const QUERIES = readdirSync(folder).flatMap((file) =>
  readFileSync(new URL(file, folder), 'utf8')
    .split(/;\s*\n/)
    .slice(0, -1),
);

/** The words that rules look for, used as plain names. */
const AS_NAMES =
  'pivot unpivot qualify summarize describe lambda map struct sample glob exclude replace rename percent filter positional columns try_cast'
    .split(' ')
    .flatMap((word) => [
      `SELECT ${word}, ${word}.${word}, 2 * ${word}, ${word}[1], f(${word}, ${word}) AS ${word} FROM ${word} WHERE ${word} IN (${word})`,
      `SELECT a FROM t ${word} JOIN u AS ${word} ON ${word} = ${word} ORDER BY ${word} DESC, ${word} LIMIT ${word}`.replace(
        't positional',
        't AS positional',
      ),
      `SELECT a FROM (${word} JOIN u USING (${word})), t ${word}, u AS ${word}(${word}, b) GROUP BY ${word}, a`,
      `WITH ${word} AS (SELECT 1) SELECT (${word}), ${word}(1) FROM t ${word} WHERE ${word}`,
    ]);

const NEAR_MISSES = [
  "SELECT extract(year FROM '2020-01-01'::date), trim(FROM 'a'), trim(BOTH 'x' FROM 'a'), substring('a' FROM 'b' FOR 'c')",
  "SELECT a IS DISTINCT FROM 'b', position('a' IN b), overlay(a PLACING 'b' FROM 1), a AT TIME ZONE 'UTC' FROM t",
  "SELECT a::int[], a::numeric(3, 1)[2], CAST(a AS varchar(3)[]), ARRAY[1, 2], a[1:2][3], (f(a)).b, pg_catalog.lower('a')",
  "SELECT f(a -> 'b', c -> d), a ->> 'b', INTERVAL '1' DAY, INTERVAL (3) '1 day', 1 AS from, t.select, 5 # 3 FROM t",
  'SELECT mode() WITHIN GROUP (ORDER BY a) FILTER (WHERE b), count(*) OVER w FROM t GROUP BY ALL a, b WINDOW w AS ()',
  "SELECT a FROM t JOIN u ON a IN ('x', 'y') AND b = 'z', f('a', 'b') UNION (SELECT 1) UNION ALL VALUES ('a'), ('b')",
];

const treeOf = async (sql: string) => (await parseSql(sql))[0].tree;

test("no rule changes a query of PostgreSQL's, even beside a shorthand", async () => {
  for (const sql of [...QUERIES, ...AS_NAMES, ...NEAR_MISSES]) {
    const [plain, desugared] = [await treeOf(`SELECT * FROM (${sql}\n)`), await treeOf(`FROM (${sql}\n)`)];
    expect(sameTree(plain, desugared), sql).toBe(true);
  }
});

const SUGARED = [
  "FROM 'a.csv' x SEMI JOIN y ON a SELECT n: [e FOR e, i IN l[1:2:3] IF e], {a: MAP {1: 2}}.a.f(), QUALIFY x ORDER BY ALL LIMIT 5%",
  'PIVOT (UNPIVOT t ON a AS b INTO NAME n VALUE v) ON n IN (1 AS a) USING sum(v) s GROUP BY g UNION BY NAME FROM t USING SAMPLE 1% (system, 2)',
  'SELECT t.* EXCLUDE a REPLACE (1 AS b) LIKE $p, f(*COLUMNS(c -> c), lambda x: x IN l IGNORE NULLS), TRY_CAST(#1 AS STRUCT(a MAP(INT, INT)))',
  'DESCRIBE FROM VALUES (1) t TABLESAMPLE bernoulli (1) PIVOT (a FOR b IN (1)) UNPIVOT INCLUDE NULLS (a FOR b IN (c)) WHERE INTERVAL (a!) DAY',
];

test('a shorthand with tokens missing is parsed, or refused with a place in its text', async () => {
  for (const whole of SUGARED) {
    await treeOf(whole);
    const cuts = [...tokensOf(whole)].flatMap(({ start, end }, at, all) => [
      whole.slice(0, end),
      whole.slice(start),
      `${whole.slice(0, start)} ${whole.slice(end)}`,
      `${whole.slice(0, start)} ${whole.slice(all[at + 1]?.end ?? end)}`,
    ]);
    for (const sql of cuts) {
      await parseSql(sql).catch((error) => {
        expect(error.code, `${sql}\n${error.stack}`).toMatch(/SYNTAX_ERROR|UNSUPPORTED/);
        expect(error.position ?? 0, sql).toBeLessThanOrEqual(sql.length);
      });
    }
  }
});
