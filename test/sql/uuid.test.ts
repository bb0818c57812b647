import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { withFiles } from '../runtime/files/reading.ts';
import { withFolder } from '../support/folder.ts';
import { expectFailure, rowsOf, testInBothModes } from '../support/modes.ts';
import { oracleSuite, withComparison } from '../support/oracle.ts';
import { sqlSuite } from '../support/sql-suite.ts';

const A = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';
const NIL = '00000000-0000-0000-0000-000000000000';
const MAX = 'ffffffff-ffff-ffff-ffff-ffffffffffff';
/** These are held as -1, 0 and 1. */
const MIDDLE = [
  '7fffffff-ffff-ffff-ffff-ffffffffffff',
  '80000000-0000-0000-0000-000000000000',
  '80000000-0000-0000-0000-000000000001',
];
const EDGES = [NIL, '00000000-0000-0000-8000-000000000000', ...MIDDLE, A, 'ffffffff-ffff-ffff-7fff-ffffffffffff', MAX];

const hashed = (n: number): string => createHash('md5').update(String(n)).digest('hex');
const quoted = (values: readonly string[]): string => values.map((value) => `'${value}'`).join(', ');

const SETUP = `
  CREATE TABLE edges (id UUID PRIMARY KEY, n INTEGER);
  INSERT INTO edges VALUES ${EDGES.map((id, n) => `('${id}', ${n})`).reverse()};
  CREATE TABLE middle (id UUID);
  INSERT INTO middle VALUES ${MIDDLE.map((id) => `('${id}')`)}, (NULL);
  CREATE TABLE events (n INTEGER, id UUID);
  INSERT INTO events SELECT n, CASE WHEN n % 11 > 0 THEN md5((n % 700)::text)::uuid END FROM generate_series(1, 3000) AS s(n);
  INSERT INTO events SELECT -n, id FROM edges;`;

const RESTING = [
  'SELECT id, count(*), sum(n) FROM events GROUP BY id',
  'SELECT DISTINCT id FROM events',
  'SELECT id, n FROM events ORDER BY id DESC NULLS LAST, n',
  'SELECT a.n, b.n, b.id FROM events a JOIN events b ON a.id = b.id AND a.n < 50',
  'SELECT id, e.n FROM edges e FULL JOIN middle USING (id)',
];

oracleSuite('UUID', 'postgres', SETUP, [
  ...RESTING,
  `SELECT ${[A.toUpperCase(), `{${A}}`, A.replaceAll('-', ''), 'a0ee-bc99-9c0b-4ef8-bb6d-6bb9-bd38-0a11', '{a0eebc99-9c0b4ef8-bb6d6bb9-bd380a11}'].map((text) => `UUID '${text}'`)}`,
  "SELECT id::text, id::text::uuid, 'id ' || id, length(id::varchar) FROM edges",
  'SELECT a.n, b.n, a.id < b.id, a.id = b.id, greatest(a.id, b.id), nullif(a.id, b.id) FROM edges a, edges b',
  ...[NIL, MIDDLE[1], MAX].flatMap((id) =>
    ['edges', 'middle'].map((table) =>
      ['=', '<>', '<', '<=', '>', '>=']
        .map((operator) => `SELECT '${operator}', id FROM ${table} WHERE id ${operator} '${id}'`)
        .join(' UNION ALL '),
    ),
  ),
  `SELECT n FROM events WHERE id BETWEEN '${MIDDLE[0]}' AND '${A}'`,
  `SELECT n, id IN ('${NIL}', '${MAX}'), id IN (${quoted([...EDGES, ...Array.from({ length: 30 }, (_, n) => hashed(n))])}) FROM events`,
  'SELECT n FROM events WHERE id IN (SELECT id FROM middle)',
  'SELECT id FROM middle WHERE id IN (SELECT id FROM edges)',
  'SELECT n FROM edges WHERE id NOT IN (SELECT id FROM middle WHERE id IS NOT NULL)',
  'SELECT id FROM edges EXCEPT SELECT id FROM middle',
  'SELECT id, count(*) FROM middle GROUP BY ROLLUP (id)',
  'SELECT id FROM events ORDER BY id LIMIT 5',
  `SELECT count(DISTINCT id), count(DISTINCT coalesce(id, '${A}')) FROM events`,
  'SELECT n, rank() OVER (ORDER BY id), lag(id) OVER (ORDER BY n), count(*) OVER (PARTITION BY id) FROM events',
  "SELECT data_type FROM information_schema.columns WHERE table_name = 'middle'",
]);

oracleSuite('UUID', 'duckdb', SETUP, [
  'SELECT n % 5, min(id), max(id), arg_min(id, n), arg_max(id, id) FROM events WHERE id IS NOT NULL GROUP BY 1',
  'SELECT min(id), max(id) FROM edges',
  'SELECT min(id) OVER (ORDER BY n ROWS 2 PRECEDING), max(id) OVER (ORDER BY n DESC) FROM edges',
  'SELECT e.n FROM edges e JOIN (SELECT upper(id::text) AS written FROM middle) ON id = written',
  `SELECT TRY_CAST(text AS UUID) FROM (VALUES ('${A}'), ('none'), (NULL)) AS t(text)`,
]);

test.for(['SET spill = always', 'SET threads = 3; SET morsel_rows = 200; SET intermediates = bits'])(
  'UUIDs after %s',
  (settings) =>
    withComparison('postgres', async (comparison) => {
      await comparison.exec(SETUP);
      await comparison.db.exec(settings);
      for (const sql of RESTING) await comparison.expectSame(sql);
    }),
);

sqlSuite('UUID', `CREATE TABLE t (id UUID PRIMARY KEY); INSERT INTO t VALUES ('${A}')`, ({ gives, fails }) => {
  const misspelled = ['', A.slice(1), `${A}0`, `${A}-`, `-${A}`, ` ${A}`, `{${A}`, `${A}\n`, `a0-${A.slice(2)}`];
  for (const text of [...misspelled, A.replace('a', 'g'), A.replace('-', '--')])
    fails(`SELECT '${text}'::uuid`, 'INVALID_VALUE', 'is not a valid UUID');
  for (const use of [
    'id + 1',
    'id - id',
    '-id',
    'sum(id)',
    'avg(id)',
    'id = 1',
    'id::bigint',
    '1::uuid',
    "id LIKE 'a%'",
  ])
    fails(`SELECT ${use} FROM t`, 'TYPE_MISMATCH', 'UUID');
  fails(`INSERT INTO t VALUES ('{${A.toUpperCase()}}')`, 'CONSTRAINT_VIOLATION', `(id) = (${A})`);
  fails("SELECT '\\x00'::blob::uuid", 'INVALID_VALUE', 'a UUID has 16 bytes, not 1');
  fails('CREATE TABLE sized (id UUID(4))', 'UNSUPPORTED', 'UUID(4)');
  gives(`SELECT '\\x${A.replaceAll('-', '')}'::blob::uuid`, [[A]]);
  gives(
    `SELECT count(DISTINCT id), bool_and(id::text ~ '^.{14}4.{4}[89ab]') FROM (SELECT uuid() AS id FROM range(500))`,
    [[500, true]],
  );
});

testInBothModes('UUIDs are strings in JavaScript', async (db) => {
  await db.exec('CREATE TABLE t (id UUID, n INTEGER)');
  await db.insert('t', [...EDGES.map((id, n) => ({ id: id.toUpperCase(), n })), { id: null, n: -1 }]);
  await db.query('INSERT INTO t VALUES ($1, 99)', [hashed(1)]);
  for (const [n, id] of EDGES.entries()) {
    expect(await rowsOf(db, 'SELECT id, n FROM t WHERE id = $1', [id])).toEqual([[id, n]]);
    expect(await rowsOf(db, 'SELECT count(*) FROM t WHERE id < $1 AND n < 99', [id])).toEqual([[n]]);
  }
  await expect(db.insert('t', [{ id: 'none' }])).rejects.toThrow('column "id": "none" is not a valid UUID');

  const table = db.from<{ id: string; n: number }>('t');
  expect((await table.where((row, id) => row.id === id, A).query()).rows()).toEqual([[A, 5]]);

  await db.defineFunction('zeroed', { args: ['UUID'], returns: 'UUID' }, (id) => id.replace(/[a-f]/g, '0'));
  expect(await rowsOf(db, 'SELECT zeroed(id), zeroed(id::text) FROM t WHERE n = 7')).toEqual([[NIL, NIL]]);
  await db.defineFunction('broken', { args: [], returns: 'UUID' }, () => 'none');
  await expectFailure(db, 'SELECT broken()', 'INVALID_VALUE', 'is not a valid UUID');

  await db.defineFunction('uuid', { args: [], returns: 'VARCHAR' }, () => 'my own');
  expect(await rowsOf(db, 'SELECT uuid()')).toEqual([['my own']]);
});

test("a default calls the user's functions when `insert` fills it", async () => {
  const db = await Database.open();
  let calls = 0;
  await db.defineFunction('uuid', { args: [], returns: 'VARCHAR' }, () => `id-${++calls}`);
  await db.defineFunction('twice', { args: ['INTEGER'], returns: 'INTEGER' }, (n) => 2 * n);
  await db.exec('CREATE TABLE t (n INTEGER, id VARCHAR DEFAULT uuid(), four INTEGER DEFAULT twice(2))');
  await db.insert('t', { n: [1, 2] });
  expect(await rowsOf(db, 'SELECT id, four FROM t ORDER BY n')).toEqual([
    ['id-1', 4],
    ['id-2', 4],
  ]);
  await db.close();
});

test('a database file keeps UUIDs, their key and their default', () =>
  withFolder(async (folder) => {
    const path = join(folder, 'ids.sinter');
    const first = await Database.open(path);
    await first.exec(`CREATE TABLE t (id UUID PRIMARY KEY DEFAULT gen_random_uuid(), n INTEGER); CHECKPOINT`);
    await first.insert('t', { id: EDGES });
    await first.close();
    const db = await Database.open(path);
    await db.exec('INSERT INTO t (n) SELECT * FROM range(100)');
    expect((await db.query('SELECT id FROM t WHERE n IS NULL ORDER BY id')).column('id')).toEqual(EDGES);
    await expectFailure(db, `INSERT INTO t VALUES ('${MAX}')`, 'CONSTRAINT_VIOLATION');
    await db.close();
  }));

test('each row of a load gets a random key of its own', () => {
  const files = { 'n.csv': `n\n${'1\n'.repeat(70_000)}`, 'n.jsonl': `{"n": 2}\n{"n": 2, "id": "${A}"}\n{"n": 2}` };
  return withFiles(
    files,
    async ({ db, query }) => {
      await query('CREATE TABLE t (id UUID PRIMARY KEY DEFAULT uuid(), n INTEGER)');
      await query("COPY t (n) FROM '~/n.csv'");
      await query("COPY t FROM '~/n.jsonl'");
      await db.insert('t', [{ n: 3 }, { n: 3 }]);
      expect(
        await rowsOf(db, `SELECT n, count(DISTINCT id), count_if(id = '${A}') FROM t GROUP BY n ORDER BY n`),
      ).toEqual([
        [1, 70_000, 0],
        [2, 3, 1],
        [3, 2, 0],
      ]);
      await db.exec('ALTER TABLE t ADD other UUID DEFAULT uuid()');
      expect(await rowsOf(db, 'SELECT count(DISTINCT other) = count(*) FROM t')).toEqual([[true]]);
    },
    { threads: 2 },
  );
});
