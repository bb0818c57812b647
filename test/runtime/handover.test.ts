import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { AdaptivePolicy } from '../../runtime/execution/adaptive/policy.ts';
import { Database } from '../../runtime/index.ts';
import { Instance } from '../../runtime/session/instance.ts';
import { handingOver } from '../support/handover.ts';

const ROWS = 140_000;
const PLAIN_SCAN = 'SELECT i FROM t WHERE k <> 3';
const SCANNED = Array.from({ length: ROWS }, (_, i) => i).filter((i) => i % 10 !== 3);

let db: Database;
beforeAll(async () => {
  db = await Database.open(undefined, { threads: 3 });
  await db.exec(`CREATE TABLE t AS SELECT i, i % 10 AS k FROM generate_series(0, ${ROWS - 1}) AS s(i)`);
});
afterAll(() => db.close());

test.for([0, 14, 20])('a plain scan keeps its order when it moves after %i batches', async (batches) => {
  const [result] = await handingOver(batches, () => db.query(PLAIN_SCAN));
  expect(result.stats.mode).toBe('compiled');
  expect(result.rows().join()).toBe(SCANNED.join());
});

test.for([0, 1, 2, 3, 30])('a stream goes on where it was, after %i chances to move', async (chances) => {
  const rows: unknown[] = [];
  const modes = new Set<string>();
  await handingOver(chances, async () => {
    for await (const batch of db.stream(PLAIN_SCAN)) {
      rows.push(batch.rows().join());
      modes.add(batch.stats.mode);
    }
  });
  expect(modes).toContain('compiled');
  expect(rows.filter(Boolean).join()).toBe(SCANNED.join());
});

test.for([20, 45, 60])('large stores move after %i chances, and the text that they share lasts', async (chances) => {
  const sql = `
    SELECT count(*), sum(n), sum(length(name)), max(name) FROM (
      SELECT name, count(*) AS n
      FROM (SELECT i * 5 AS i, 'n' || i AS name FROM t WHERE k < 4) AS a JOIN t AS b ON a.i = b.i * 2 GROUP BY name) AS g`;
  expect(await db.explain(sql, { format: 'ir' })).toContain('[ranked');
  const [moved] = await handingOver(chances, () => db.query(sql));
  const stayed = await db.query(sql, [], { mode: 'interpreted' });
  expect([moved.stats.mode, moved.rows()]).toEqual(['compiled', stayed.rows()]);
});

test.for([10, 45, 55])('the first rows of each partition are all found after %i chances to move', async (chances) => {
  const sql = 'SELECT i FROM (SELECT i, row_number() OVER (PARTITION BY k ORDER BY i) AS n FROM t) AS w WHERE n <= 2';
  expect(await db.explain(sql, { format: 'ir' })).toContain('wanting 2 of each partition');
  const [moved] = await handingOver(chances, () => db.query(sql));
  expect([moved.stats.mode, moved.rows().flat()]).toEqual([
    'compiled',
    [...Array(10).keys()].flatMap((k) => [k, k + 10]),
  ]);
});

test('a limit counts the rows of both engines', async () => {
  const [result] = await handingOver(1, () => db.query(`${PLAIN_SCAN} LIMIT 5 OFFSET 20000`));
  expect([result.stats.mode, result.rows().flat()]).toEqual(['compiled', SCANNED.slice(20_000, 20_005)]);
});

test('a volatile function is called once for each row, in order', async () => {
  const seen: number[] = [];
  const note = (i: number) => seen.push(i);
  await db.defineFunction('note', { args: ['INTEGER'], returns: 'INTEGER', inline: 'never' }, note);
  const [result] = await handingOver(5, () => db.query('SELECT max(note(i)) FROM t WHERE k <> 3'));
  expect(result.stats.mode).toBe('compiled');
  expect(seen.join()).toBe(SCANNED.join());
});

test('EXPLAIN ANALYZE adds up the rows of both engines', async () => {
  const sql = 'EXPLAIN ANALYZE SELECT k, count(*) FROM t WHERE k <> 3 GROUP BY k ORDER BY k';
  const [moved] = await handingOver(5, () => db.query(sql));
  const stayed = await db.query(sql, [], { mode: 'interpreted' });
  const [text, expected] = [moved, stayed].map((result) => result.rows().join('\n'));
  expect(text).toContain('9 rows, compiled');
  expect(text.match(/\d+ rows/g)).toEqual(expected.match(/\d+ rows/g));
});

test("peak memory counts the interpreter's stores", async () => {
  const sql = 'SELECT i FROM t ORDER BY -i';
  const [{ stats }] = await handingOver(30, () => db.query(sql));
  expect(stats.mode).toBe('compiled');
  expect(stats.peakBytes).toBeGreaterThan(16 * 30 * 4096);
});

test('a query stays in the interpreter while its stores would not fit twice', async () => {
  const small = await Database.open(undefined, { memoryLimit: 3_500_000 });
  const sql = 'SELECT i FROM generate_series(1, 200000) AS s(i)';
  const [[early], [late]] = [
    await handingOver(5, () => small.query(sql)),
    await handingOver(40, () => small.query(sql)),
  ];
  await small.close();
  expect([early, late].map(({ rowCount, stats }) => [rowCount, stats.mode])).toEqual([
    [200_000, 'compiled'],
    [200_000, 'interpreted'],
  ]);
});

test.for([
  ['fails to load', () => Promise.reject(new Error('offline'))],
  ['never comes', () => new Promise<never>(() => {})],
] as const)('the interpreter finishes a query if the compiler %s', async ([, load]) => {
  const spies = [
    vi.spyOn(Instance.prototype, 'compiler').mockImplementation(load),
    vi.spyOn(AdaptivePolicy.prototype, 'callsCompiler').mockReturnValue(true),
  ];
  const result = await db.query('SELECT count(*) FROM t, generate_series(1, k) AS s(n) WHERE i % n = 0 OR n > 0');
  for (const spy of spies) spy.mockRestore();
  expect([result.rows(), result.stats.mode]).toEqual([[[4.5 * ROWS]], 'interpreted']);
});
