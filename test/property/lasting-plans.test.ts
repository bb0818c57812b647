import { expect, test, vi } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { Table } from '../../storage/internal/table.ts';
import { randomInts } from '../storage/internal/file/session.ts';
import { SEED } from './settings.ts';

// Each write may break something that an earlier plan has relied on. The same query under a new name is planned afresh.

const QUERIES = [
  'SELECT page, count(*), sum(ms), min(id) FROM events GROUP BY page ORDER BY 1',
  'SELECT ms % 7, ms IS NULL, count(*), sum(ms * ms) FROM events GROUP BY 1, 2 ORDER BY 1, 2',
  'SELECT count(*) FROM events',
  'SELECT min(ms), max(ms), count(ms) FROM events',
  "SELECT count(*), max(id) FROM events WHERE page >= 'page 3' AND ms < $1",
  'SELECT id, ms FROM events ORDER BY id DESC, ms LIMIT 3',
  'SELECT count(DISTINCT id), sum(length(upper(page))) FROM events',
  'SELECT count(*), sum(ms) FROM events WHERE kind IN (SELECT kind FROM kinds)',
  'SELECT label, count(*) FROM events LEFT JOIN kinds USING (kind) GROUP BY 1 ORDER BY 1',
  'SELECT * FROM slow',
];

const SETUP = `CREATE TABLE events (id BIGINT, page VARCHAR, ms INTEGER, kind INTEGER);
  INSERT INTO events SELECT i, 'page ' || i % 5, i % 100, i % 20 FROM generate_series(1, 3000) g(i);
  CREATE TABLE kinds AS SELECT i AS kind, 'kind ' || i % 3 AS label FROM generate_series(0, 19) g(i);
  CREATE VIEW slow AS SELECT count(*) FROM events WHERE ms > 50`;

const BREAKS = [
  "INSERT INTO events VALUES (5, 'page 1', 3, 3)",
  "INSERT INTO events VALUES (9000, 'page 0a', 1, 1)",
  'INSERT INTO events VALUES (9001, NULL, NULL, NULL)',
  "INSERT INTO events VALUES (9002, 'page 1', 40000, 25)",
  "INSERT INTO events VALUES (-1, 'page 1', -9, -1)",
  "INSERT INTO events SELECT i, 'page 2', 99, 0 FROM generate_series(10000, 11500) g(i)",
  'DELETE FROM kinds WHERE kind = 7',
  "INSERT INTO kinds VALUES (3, 'kind 0')",
  "DELETE FROM events WHERE page = 'page 4'",
  'CREATE OR REPLACE VIEW slow AS SELECT count(*) FROM events WHERE ms > 90',
  "CREATE OR REPLACE TEMPORARY TABLE kinds AS SELECT 1 AS kind, 'kind 9' AS label",
  'CHECKPOINT',
];

test.for(['interpreted', 'compiled'])('a repeated query follows each write, %s', async (mode) => {
  await using db = await Database.open(undefined, { mode, checked: true });
  await db.exec(SETUP);
  const random = randomInts(SEED);
  const [breaks, writes] = [[...BREAKS], ["INSERT INTO events VALUES (3001, 'page 1', 5, 5)", 'SELECT 1']];
  while (breaks.length > 0) writes.push(...breaks.splice(random(breaks.length), 1));
  for (const [step, write] of writes.entries()) {
    for (const sql of mode === 'compiled' ? QUERIES.filter((_, at) => at % 3 === SEED % 3) : QUERIES) {
      const rowsOf = async (text) => (await db.query(text, sql.includes('$1') ? [40 + step] : [])).rows();
      expect(await rowsOf(sql), `${sql} after ${writes[step - 1]}`).toEqual(
        await rowsOf(sql.replace('SELECT', `SELECT /* ${step} */`)),
      );
    }
    await db.exec(write);
  }
});

test('a plan outlasts commits that keep its proofs, also while a range grows, and serves an older snapshot', async () => {
  await using db = await Database.open(undefined, { mode: 'interpreted' });
  await db.exec(SETUP);
  const sql = "SELECT count(*), max(id) FROM events WHERE page = 'page 1' AND ms < 200";
  const reader = await db.connect();
  await reader.exec('BEGIN READ ONLY');
  const estimates = vi.spyOn(Table.prototype, 'estimates');
  try {
    for (let added = 1; added <= 10; added++) {
      await db.exec("INSERT INTO events VALUES ($1, 'page 1', 5, 5)", [3000 + added]);
      estimates.mockClear();
      expect((await db.query(sql)).rows()).toEqual([[600 + added, 3000 + added]]);
      expect(estimates.mock.calls.length > 0).toBe(added <= 3);
    }
  } finally {
    estimates.mockRestore();
  }
  expect((await reader.query(sql)).rows()).toEqual([[600, 2996]]);
});
