import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { ModuleBuilder } from '../../codegen/wasm/module.ts';
import { Pacer } from '../../runtime/concurrency/pacer.ts';
import { AdaptivePolicy } from '../../runtime/execution/adaptive/policy.ts';
import { Database } from '../../runtime/index.ts';
import { PlanCache } from '../../runtime/statement/binding/plan-cache.ts';
import { handingOver } from '../support/handover.ts';
import { expectFailure, MODES, rowsOf } from '../support/modes.ts';

const list = (length: number, item: (i: number) => string, separator = ','): string =>
  Array.from({ length }, (_, i) => item(i)).join(separator);

const nested = (depth: number, core: string, wrap: (inner: string, level: number) => string): string =>
  Array.from({ length: depth }).reduce<string>((inner, _, level) => wrap(inner, level), core);

/** Forty WITH queries that each read the one before. The last is `c40`. */
const chain = (link: (previous: string) => string, first = 't'): string =>
  `WITH c0 AS (SELECT a FROM ${first}), ${list(40, (i) => `c${i + 1} AS (${link(`c${i}`)})`)}`;

const twice = (c: string) => `SELECT a FROM ${c} UNION SELECT a FROM ${c}`;

let db: Database;
beforeAll(async () => {
  db = await Database.open(undefined, { mode: 'interpreted' });
  await db.exec('CREATE TABLE t (a INT, b INT); INSERT INTO t VALUES (1, 0), (2, 2), (3, NULL)');
});
afterAll(() => db.close());

describe('what doubles at each level', () => {
  test.for([
    ['UNION', twice],
    ['filters', (c: string) => `SELECT a FROM ${c} WHERE a < 2 UNION ALL SELECT a FROM ${c} WHERE a >= 2`],
    ['a join', (c: string) => `SELECT a FROM ${c} x FULL JOIN ${c} y USING (a)`],
    ['a computed column', (c: string) => `SELECT (a + a) / 2 AS a FROM ${c}`],
    ['a group key', (c: string) => `SELECT (a + a) / 2 AS a FROM ${c} GROUP BY 1`],
  ] as const)('is planned for %s', async ([, link]) => {
    const sql = `${chain(link)} SELECT a FROM c40 JOIN (SELECT a FROM t WHERE b = 2) u USING (a)`;
    expect(await rowsOf(db, sql)).toEqual([[2]]);
  });

  test('is planned for views, unless they are volatile', async () => {
    const views = (name: string, count: number, first: string) =>
      db.exec(
        `CREATE VIEW ${name}0 AS ${first};${list(count, (i) => `CREATE VIEW ${name}${i + 1} AS ${twice(name + i)}`, ';')}`,
      );
    await views('v', 24, 'SELECT a FROM t');
    expect(await rowsOf(db, 'SELECT a FROM v24 WHERE a > 1 ORDER BY a')).toEqual([[2], [3]]);
    await views('r', 8, 'SELECT random() AS a');
    expect(await rowsOf(db, 'SELECT count(*) FROM r8')).toEqual([[256]]);
    await expectFailure(db, `SELECT 1 FROM ${list(4, (i) => `r8 x${i}`)}`, 'LIMIT_EXCEEDED', 'volatile views');
  });

  test.for([
    [
      'correlated subqueries',
      `SELECT 1 FROM t t0 WHERE ${nested(40, 'true', (inner, i) => `b NOT IN (SELECT b FROM t t${40 - i} WHERE a = t${39 - i}.a AND ${inner})`)}`,
    ],
    [
      'a recursive step',
      `WITH RECURSIVE r(a) AS (SELECT 1 UNION (${chain(twice, 'r')} SELECT a FROM c40)) SELECT a FROM r`,
    ],
  ])('is refused for %s', ([cause, sql]) => expectFailure(db, sql, 'LIMIT_EXCEEDED', cause));
});

test('a signal stops planning between two passes', async () => {
  const controller = new AbortController();
  const optimised = vi.spyOn(PlanCache.prototype, 'optimised');
  const lowered = vi.spyOn(PlanCache.prototype, 'lowered');
  vi.spyOn(Pacer.prototype, 'isDue', 'get').mockImplementation(() => optimised.mock.calls.length > 0);
  vi.spyOn(Pacer.prototype, 'yieldToEventLoop').mockImplementation(async () => controller.abort());
  try {
    const query = db.query(`${chain(twice)} SELECT a FROM c40`, [], { signal: controller.signal });
    await expect(query).rejects.toMatchObject({ code: 'CANCELLED' });
    expect(lowered).not.toHaveBeenCalled();
  } finally {
    vi.restoreAllMocks();
  }
});

test('10,000 operands of UNION ALL work on every run', async () => {
  const sql = `SELECT count(*), max(a) FROM (${list(10_000, (i) => `SELECT ${i} a`, ' UNION ALL ')}) s`;
  for (let run = 0; run < 2; run++) expect(await rowsOf(db, sql)).toEqual([[10_000, 9999]]);
});

test('a long chain of UNIONs has one type, and its clauses apply to all of it', async () => {
  const quoted = list(600, (i) => `SELECT '${i % 300}'`, ' UNION ');
  const sql = `WITH w AS (SELECT 7 AS n) SELECT n FROM w UNION ${quoted} UNION ALL SELECT 299 EXCEPT ALL SELECT 298 ORDER BY 1 DESC LIMIT 3`;
  expect(await rowsOf(db, sql)).toEqual([[299], [299], [297]]);
});

describe.for(MODES)('%s', (mode) => {
  const rows = async (sql: string) => (await db.query(sql, [], { mode })).rows();

  test.for([
    ['a sum of 990 terms', list(990, () => 'b', '+'), [0, 1980, null]],
    [
      'CASE within CASE, which stays lazy',
      nested(300, '10 / b', (inner, i) => `CASE WHEN b <> ${i} THEN ${inner} ELSE ${i} END`).replace('<> 2 ', '<> -2 '),
      [0, 5, 299],
    ],
    [
      'one operand in two branches',
      `CASE WHEN a = 1 THEN a * 7 WHEN a = 2 THEN ${list(100, () => 'b', '+')} ELSE a * 7 END`,
      [7, 200, 21],
    ],
    ['AND that is never NULL', `${list(100, () => 'b', '+')} IS NOT NULL AND a > 1 IS TRUE`, [false, true, false]],
    ['COALESCE', nested(300, '6 / (a - 1)', (inner) => `coalesce(b, ${inner})`), [0, 2, 3]],
    [
      'AND and OR in turn',
      nested(300, '4 / b = 2', (inner, i) => (i % 2 ? `(b <> 0 AND ${inner})` : `(a + b = ${i + 9} OR ${inner})`)),
      [false, true, null],
    ],
  ] as const)('a deep expression: %s', async ([, expr, values]) => {
    expect((await rows(`SELECT ${expr} FROM t ORDER BY a`)).flat()).toEqual(values);
  });

  test('4,096 sums', async () => {
    const sums = Array.from({ length: 4096 }, (_, i) => 6 + 3 * i);
    expect(await rows(`SELECT ${list(4096, (i) => `sum(a + ${i})`)} FROM t`)).toEqual([sums]);
  });
});

describe('a query that is too large to compile', () => {
  const counting = (divisor: number) => `SELECT count(*) FROM generate_series(1, 30000) s(i) WHERE i % ${divisor} = 0`;

  /** Does some work on a host that takes no module, and tells how many were offered. */
  async function refusals(work: () => Promise<void>): Promise<number> {
    await db.query('SELECT 1', [], { mode: 'compiled' });
    const binary = vi.spyOn(ModuleBuilder.prototype, 'binary').mockImplementation(() => {
      throw new WebAssembly.CompileError('size 9000000 > maximum function size 7654321');
    });
    try {
      await work();
      return binary.mock.calls.length;
    } finally {
      vi.restoreAllMocks();
    }
  }

  async function expectInterpreted(divisor: number): Promise<void> {
    const result = await db.query(counting(divisor), [], { mode: 'auto' });
    expect([result.rows(), result.stats.mode]).toEqual([[[30_000 / divisor]], 'interpreted']);
  }

  test('fails in compiled mode, which says why', async () => {
    await refusals(() =>
      expect(db.query(counting(2), [], { mode: 'compiled' })).rejects.toMatchObject({
        code: 'LIMIT_EXCEEDED',
        message: expect.stringContaining('too large to compile'),
      }),
    );
  });

  test('is tried once by auto, even if it is planned again', async () => {
    const tries = await refusals(async () => {
      vi.spyOn(AdaptivePolicy.prototype, 'compilesAtOnce').mockReturnValue(true);
      await expectInterpreted(3);
      await expectInterpreted(3);
      await db.exec('CREATE TABLE other (a INT)');
      await expectInterpreted(3);
    });
    expect(tries).toBe(1);
  });

  test('stays in the interpreter at a handover', async () => {
    const tries = await refusals(async () => {
      for (let run = 0; run < 2; run++) await handingOver(0, () => expectInterpreted(5));
    });
    expect(tries).toBe(1);
  });
});
