import { afterAll, beforeAll, expect, test } from 'vitest';
import { Comparison } from '../support/oracle.ts';

const COLUMNS = {
  packed: ['INTEGER', 'bitpack', 'i * 7919 % 1000'],
  kind: ['INTEGER', 'bitpack', 'i * 31 % 7'],
  varint: ['BIGINT', 'varint_su', 'CASE WHEN i % 13 = 0 THEN NULL ELSE i * 7919 % 10007 END'],
  patched: ['INTEGER', 'pfor', 'CASE WHEN i % 9 = 0 THEN 5000000 + i ELSE i % 100 END'],
  day: ['INTEGER', 'rle', 'CASE WHEN i % 700 < 3 THEN NULL ELSE (i - i % 500) * 1000 END'],
  note: ['TEXT', 'fsst', "'a note on the row numbered ' || i"],
};

/** Each query, and the lines of its plan that decode in bulk. */
const CHOICES: readonly (readonly [string, ...string[]])[] = [
  ['SELECT sum(varint) FROM t WHERE varint > 100', 'decode varint early'],
  ['SELECT sum(varint), count(*) FROM t WHERE varint > 100 AND day BETWEEN 900000 AND 9000000', 'decode varint early'],
  ['SELECT count(*) FROM t WHERE varint > 100'],
  ['SELECT sum(varint) FROM t WHERE packed = 7'],
  ['SELECT sum(packed) FROM t WHERE packed > 100'],
  ['SELECT kind, sum(packed) FROM t WHERE packed < 20 GROUP BY kind'],
  ['SELECT kind, sum(packed) FROM t WHERE packed > 20 GROUP BY kind', 'decode packed, kind for the operators'],
  [
    'SELECT day, kind, max(patched) FROM t WHERE patched > 5 GROUP BY day, kind',
    'decode patched early',
    'decode kind for the operators',
  ],
  ['SELECT sum(weight) FROM t JOIN weights ON varint = id', 'decode varint early'],
  ['SELECT max(note) FROM t WHERE length(note) > 29', 'decode note early'],
  ["SELECT max(note) FROM t WHERE note LIKE '%777%'"],
];

let comparison: Comparison;

beforeAll(async () => {
  comparison = await Comparison.open('duckdb');
  const columns = Object.entries(COLUMNS);
  await comparison.oracle.exec(`CREATE TABLE t (${columns.map(([name, [type]]) => `${name} ${type}`)})`);
  await comparison.db.exec(
    `CREATE TABLE t (${columns.map(([name, [type, format]]) => `${name} ${type} COMPRESSION "${format}"`)})`,
  );
  await comparison.exec(`
    INSERT INTO t SELECT ${columns.map(([, [, , value]]) => value)} FROM generate_series(0, 39998) AS s(i);
    DELETE FROM t WHERE packed = 500 OR day = 3000000;
    CREATE TABLE weights AS SELECT 3 * i AS id, i % 5 AS weight FROM generate_series(0, 999) AS s(i)`);
});

afterAll(() => comparison.close());

test.for(CHOICES)('%s', async ([sql, ...choices]) => {
  const { db } = comparison;
  await db.exec('RESET ALL');
  expect((await db.explain(sql, { format: 'ir' })).match(/decode .*/g) ?? []).toEqual(choices);
  await comparison.expectSame(sql);
  await db.exec('SET threads = 2; SET morsel_rows = 9001');
  await comparison.expectSame(sql);
});

test('of two terms that drop as many rows, the one on the cheaper format goes first', async () => {
  const sql = 'SELECT count(*) FROM t WHERE varint % 2 = 0 AND packed % 2 = 0';
  expect(await comparison.db.explain(sql, { format: 'ir' })).toMatch(/keep \(packed.*\n *keep \(varint/);
});

test("a user's function of a column with runs is called once for each run, whatever the sink", async () => {
  const { db } = comparison;
  let calls = 0;
  await db.defineFunction('counted', { args: ['INTEGER'], returns: 'INTEGER', deterministic: true }, (day: number) => {
    calls++;
    return day + 1;
  });
  for (const sql of [
    'SELECT counted(day) + packed FROM t',
    'SELECT counted(day), kind, count(*) FROM t GROUP BY 1, 2',
  ]) {
    const run = async (setting: string) => {
      await db.exec(`RESET ALL; SET threads = 1; SET operate_on_runs = ${setting}`);
      calls = 0;
      return { rows: (await db.query(sql, [], { mode: 'compiled' })).rows(), calls };
    };
    const [byRun, byRow] = [await run('on'), await run('off')];
    expect(byRun.rows).toEqual(byRow.rows);
    expect(byRun.calls).toBeLessThan(200);
    expect(byRow.calls).toBeGreaterThan(30_000);
  }
});
