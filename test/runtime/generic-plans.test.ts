import { afterEach, expect, test, vi } from 'vitest';
import { literal } from '../../ir/expressions/build.ts';
import { ParameterTrace } from '../../ir/expressions/parameter-trace.ts';
import { Specialiser } from '../../ir/pipelines/lowering/specialise.ts';
import { Misjudgement } from '../../ir/sources/misjudgement.ts';
import { INTEGER } from '../../ir/types.ts';
import type { Database } from '../../runtime/index.ts';
import { GenericPlans } from '../../runtime/statement/binding/generic-plans.ts';
import { Choices } from '../property/choices.ts';
import { seeds } from '../property/settings.ts';
import { rowsOf, testInBothModes } from '../support/modes.ts';

const SETUP = `CREATE TABLE t AS SELECT i AS id, nullif(i % 7, 3) AS k, 'n' || i % 50 AS s, (i / 4.0)::DECIMAL(10, 2) AS p,
  DATE '2024-01-01' + i AS d, i * 1.5::DOUBLE AS f FROM generate_series(1, 600) s(i)`;

afterEach(() => vi.restoreAllMocks());

/** How many plans a query needs for some sets of parameters. */
async function plansFor(db: Database, sql: string, ...sets: unknown[][]): Promise<number> {
  const added = vi.spyOn(GenericPlans.prototype, 'add').mockClear();
  for (const parameters of sets) await db.query(sql, parameters);
  return added.mock.calls.length;
}

testInBothModes('a query is planned once for values that are alike', async (db) => {
  await db.exec(SETUP);
  const cases: [string, ...unknown[][]][] = [
    ['SELECT * FROM t WHERE id = $1', [1], [600], [-5]],
    ['SELECT id * $1, s || $2 FROM t WHERE f < $1 AND ($2 IS NULL OR s = $2)', [2, 'n1'], [90, 'absent']],
    ['SELECT id FROM t WHERE s LIKE $1 OR s ~ $1', ['n1%'], ['^n2']],
    [
      "SELECT k, sum(p) FROM t WHERE d >= $1::DATE AND d < $1::DATE + INTERVAL '1 month' AND d < now() - $2::INTERVAL GROUP BY k",
      ['2024-02-01', '1 day'],
      ['2024-07-15', '2 hours'],
    ],
    ['SELECT count(*) FROM t a JOIN t b USING (id) WHERE a.k IN ($1, $2) AND b.p > $3', [1, 2, 10.5], [4, 5, 20.25]],
  ];
  for (const [sql, ...sets] of cases) expect(await plansFor(db, sql, ...sets), sql).toBe(1);
});

testInBothModes('a query is not lowered again for values that are alike', async (db) => {
  await db.exec(SETUP);
  const sql = `SELECT a.id FROM t a JOIN t b ON b.id = a.id + $1
    WHERE a.id > $2 AND a.id <= $3 AND b.s >= $4 AND b.s <> $5 ORDER BY a.id DESC LIMIT 2`;
  const lowering = vi.spyOn(Specialiser.prototype, 'specialise');
  expect(await rowsOf(db, sql, [1, 100, 300, 'n2', 'n7'])).toEqual([[298], [297]]);
  expect(await rowsOf(db, sql, [2, 101, 305, 'n20', 'n7'])).toEqual([[304], [303]]);
  lowering.mockClear();
  expect(await rowsOf(db, sql, [3, 120, 319, 'n20x', 'absent'])).toEqual([[319], [318]]);
  expect(await rowsOf(db, sql, [4, 130, 319, 'n21x', 'n23'])).toEqual([[318], [305]]);
  expect(lowering).not.toHaveBeenCalled();
});

testInBothModes('a value that changes the selectivity greatly gets a plan of its own', async (db) => {
  await db.exec(SETUP);
  const sql = 'SELECT count(*) FROM t a JOIN t b USING (k) WHERE a.id <= $1';
  expect(await plansFor(db, sql, [10], [12], [500], [9], [550])).toBe(2);
});

testInBothModes('a generic plan reads the clock anew, and does not outlive a write', async (db) => {
  await db.exec(SETUP);
  const sql = 'SELECT count(*), now() FROM t WHERE id > $1';
  await db.query(sql, [590]);
  const later = new Date('2031-05-06T07:08:09Z');
  vi.setSystemTime(later);
  expect((await db.query(sql, [591]).finally(() => vi.useRealTimers())).rows()).toEqual([[9, later]]);
  await db.exec('INSERT INTO t (id) VALUES (70000)');
  expect((await rowsOf(db, sql, [600]))[0][0]).toBe(1);
});

testInBothModes("a generic plan casts its next parameters in the session's zone", async (db) => {
  await db.exec(`${SETUP}; SET TimeZone = 'Asia/Tokyo'`);
  const sql = `SELECT count(*), $1::TIMESTAMPTZ::TEXT, $2::TIMESTAMPTZ::DATE::TEXT FROM t WHERE d::TIMESTAMPTZ < $1`;
  for (const day of [3, 4, 5]) {
    const [local, evening] = [`2024-01-0${day} 00:00:00`, `2024-01-0${day} 20:00+00`];
    expect(await rowsOf(db, sql, [local, evening])).toEqual([[day - 2, `${local}+09`, `2024-01-0${day + 1}`]]);
  }
});

const NUMBERS = [0, 1, 2, 3, 5, 40, 599, -1, -0, 2.5, 0.1, 2 ** 31, 10n ** 20n, Number.NaN, '3', '2.50', 'x', null];
const TEXTS = ['n1', 'n2', 'n49', 'n1%', '', 'absent', '(', '\\', null];
const DAYS = ['2024-02-01', '2024-03-31', '1999-01-01', 'never', new Date('2024-05-05T12:00:00Z'), null];
const LISTS = [[1, 2], [3], [], ['4', null]];

const QUERIES: readonly (readonly [string, ...(readonly unknown[])[]])[] = [
  ['SELECT count(*), sum(id) FROM t WHERE id = $1 OR p = $1 OR f = $2', NUMBERS, NUMBERS],
  ['SELECT count(*) FROM t WHERE k BETWEEN $1 AND $2 AND k <> $1 AND k <> $2', NUMBERS, NUMBERS],
  ['SELECT sum(id + $1), sum(id + $2), max(f / $2), min(round(p, $1)), 7 / $1 FROM t', NUMBERS, NUMBERS],
  ['SELECT k + $1, count(*) FROM t GROUP BY k + $2 ORDER BY 1', [1, 2], [1, 2]],
  ['SELECT id FROM t WHERE s = $1 OR s LIKE $1 OR s ~ $2 ORDER BY id LIMIT $3', TEXTS, TEXTS, [0, 1, 5, null]],
  ['SELECT count(*), min(s) FROM t WHERE s > $1 AND s <= $2 AND id >= $3 AND id < 500', TEXTS, TEXTS, NUMBERS],
  ['SELECT count(*) FROM t WHERE $1 IS NULL OR s >= $1 AND $2 > 2', TEXTS, NUMBERS],
  ["SELECT count(*) FROM t WHERE d >= $1 AND d < $2::DATE + INTERVAL '1 month'", DAYS, DAYS],
  [
    'SELECT count(*), count(b.id) FROM t a LEFT JOIN t b ON a.id = b.id + $1 WHERE coalesce(b.k, $1) = $2',
    NUMBERS,
    NUMBERS,
  ],
  ['SELECT count(*) FROM t WHERE id > (SELECT count(*) + $1 FROM t x WHERE x.k = t.k AND x.s = $2)', NUMBERS, TEXTS],
  ['SELECT sum(id) FROM (SELECT *, rank() OVER (PARTITION BY k ORDER BY id) r FROM t) x WHERE r <= $1', NUMBERS],
  [
    'SELECT string_agg(s, $1 ORDER BY id), max(lag) FROM (SELECT *, lag(s, $2, $1) OVER (ORDER BY id) FROM t WHERE id < 5) x',
    TEXTS,
    [0, 1, 2],
  ],
  [
    'WITH c AS (SELECT k, sum(id) n FROM t WHERE id > $1 GROUP BY k) SELECT sum(a.n - b.n) FROM c a, c b WHERE a.k = $2',
    NUMBERS,
    NUMBERS,
  ],
  ['SELECT sum(id), (SELECT sum(i) FROM generate_series(1, $2) s(i)) FROM t WHERE k = ANY($1)', LISTS, [0, 3, 4]],
  ['SELECT * FROM (VALUES ($1), ($2) UNION ALL SELECT 1) v ORDER BY 1', NUMBERS, NUMBERS],
];

for (const seed of seeds(1))
  testInBothModes(`a generic plan gives what planning for the values does, seed ${seed}`, async (db, mode) => {
    await db.exec(SETUP);
    const choices = Choices.seeded(seed);
    const outcome = (sql: string, parameters: unknown[]) =>
      db.query(sql, parameters, { exact: true }).then(
        (result) => [result.columns, result.rows()],
        (error: Error) => error.message,
      );
    for (const [sql, ...pools] of QUERIES)
      for (let round = 0; round < (mode === 'compiled' ? 4 : 20); round++) {
        const parameters = pools.map((pool) => choices.pick(pool.slice(0, choices.oneIn(2) ? 4 : undefined)));
        const actual = await outcome(sql, parameters);
        const refusing = vi.spyOn(GenericPlans.prototype, 'admits').mockReturnValue(false);
        const expected = await outcome(sql.replace('SELECT', 'select'), parameters);
        refusing.mockRestore();
        expect(actual, `${sql} with ${parameters.map(String)}`).toEqual(expected);
      }
  });

test('a parameter that is first read after planning restarts the statement', () => {
  const trace = new ParameterTrace([1]);
  const missed = trace.constant(([value]) => literal(INTEGER, Number(value), true));
  trace.seal();
  expect(() => missed.value).toThrow(Misjudgement);
  expect(trace.isSpoiled).toBe(true);
});
