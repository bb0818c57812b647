import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { withFolder } from '../support/folder.ts';
import { expectFailure, MODES, rowsOf } from '../support/modes.ts';

const FACTS = "SELECT i AS k, i * 7919 % 1000 AS n, 'name ' || i % 300 AS name FROM range(70000) r(i)";
const SUMS = 'count(*), sum(k), sum(n), count(DISTINCT name)';
const TOTALS = [[70000, 2449965000, 34965000, 300]];

async function inFile(path: string, sql: string): Promise<unknown[][]> {
  await using db = await Database.open(path, { warmUp: false });
  return await rowsOf(db, sql);
}

test.for(MODES)('tables are read, joined and copied across files: %s', (mode) =>
  withFolder(async (folder) => {
    const [first, second] = ['first.sinter', 'second.db'].map((name) => join(folder, name));
    const db = await Database.open(first, { mode });
    await db.exec(`CREATE TABLE t AS ${FACTS}; ATTACH $1`, [second]);
    await db.exec(`
      CREATE TABLE second.t AS FROM t; CREATE SCHEMA second.s; CREATE TABLE second.s.u (k INT PRIMARY KEY, v INT DEFAULT 4);
      CREATE TABLE back AS FROM second.t; CREATE TEMP TABLE scratch AS FROM second.t;
      DELETE FROM second.t WHERE k >= 10; UPDATE second.t SET n = -1 WHERE second.t.k = 1;
      INSERT INTO second.s.u SELECT k FROM t WHERE k < 2;
      INSERT INTO second.s.u VALUES (1, 5) ON CONFLICT (k) DO UPDATE SET v = excluded.v;
      CREATE VIEW both_files AS SELECT sinter.t.n AS a, second.t.n AS b FROM t JOIN second.t USING (k) WHERE k = 1`);
    await db.insert('second.s.u', [{ k: 2 }]);
    expect(await rowsOf(db, 'FROM both_files')).toEqual([[919, -1]]);
    expect(await rowsOf(db, 'SELECT count(*) FROM t UNION ALL SELECT count(*) FROM second.t ORDER BY 1')).toEqual([
      [10],
      [70000],
    ]);
    await db.exec('USE second.s; CREATE VIEW w AS SELECT sum(v) AS total FROM u');
    expect(await rowsOf(db, 'SELECT current_database(), current_schema(), * FROM w')).toEqual([['second', 's', 13]]);
    await expectFailure(db, 'DETACH second', 'INVALID_QUERY', 'in use');
    await db.exec('USE sinter');
    expect(await db.from('second.s.w').objects()).toEqual([{ total: 13 }]);
    await db.exec('CHECKPOINT second; DETACH second');
    await expectFailure(db, 'FROM both_files', 'UNDEFINED_TABLE', '"second" does not exist');
    for (const table of ['back', 'scratch']) expect(await rowsOf(db, `SELECT ${SUMS} FROM ${table}`)).toEqual(TOTALS);
    await db.close();
    expect(await inFile(first, `SELECT ${SUMS} FROM back`)).toEqual(TOTALS);
    expect(await inFile(second, 'SELECT total, count(*), min(n), max(name) FROM s.w, t GROUP BY ALL')).toEqual([
      [13, 10, -1, 'name 9'],
    ]);
  }),
);

test('a query that is prepared for one database does not read its namesake in another', async () => {
  await using db = await Database.open();
  await db.exec(
    "ATTACH ':memory:' AS other; CREATE TABLE t (k INT PRIMARY KEY); CREATE TABLE other.t (k INT PRIMARY KEY)",
  );
  for (let k = 1; k < 8; k++) {
    await db.exec('INSERT INTO t VALUES ($1::INT); INSERT INTO other.t VALUES (-$1::INT)', [k]);
    expect(await rowsOf(db, 'SELECT min(k) FROM other.t WHERE k <> $1', [100])).toEqual([[-k]]);
    expect(await rowsOf(db, 'SELECT count(*) FROM t a JOIN other.t b ON a.k = -b.k')).toEqual([[k]]);
  }
});

test('a transaction writes to one database, and a statement that would write to a second fails alone', () =>
  withFolder(async (folder) => {
    const path = join(folder, 'other.sinter');
    await using db = await Database.open();
    await db.exec(`ATTACH DATABASE '${path}' AS other; CREATE TABLE t (k INT); CREATE TABLE other.t (k INT)`);
    await db.exec('BEGIN; INSERT INTO other.t VALUES (1); DROP TABLE other.t; ROLLBACK');
    await db.exec('BEGIN; SAVEPOINT s; INSERT INTO t VALUES (9); ROLLBACK TO s; INSERT INTO other.t VALUES (2)');
    await db.exec('CREATE TEMP TABLE scratch AS FROM other.t');
    await expectFailure(db, 'INSERT INTO t VALUES (3)', 'INVALID_QUERY', 'only one database');
    await expectFailure(db, 'DETACH other', 'INVALID_QUERY', 'inside a transaction');
    await using reader = await db.connect();
    expect((await reader.query('FROM other.t')).rows()).toEqual([]);
    await db.exec('COMMIT');
    await expectFailure(db, 'DROP TABLE t, other.t', 'INVALID_QUERY', 'is in database "other"');

    // A reader's snapshot outlasts DETACH.
    await db.exec('DETACH other; ATTACH $1 AS other', [path]);
    await reader.exec('BEGIN READ ONLY');
    await db.exec('DETACH other; DETACH IF EXISTS other');
    expect((await reader.query('FROM other.t')).rows()).toEqual([[2]]);
    await reader.exec('COMMIT');
    expect(await rowsOf(db, 'FROM t UNION ALL FROM scratch')).toEqual([[2]]);
  }));

test('what may not be attached or written is refused', () =>
  withFolder(async (folder) => {
    const path = join(folder, 'other.sinter');
    await inFile(path, 'CREATE TABLE t AS SELECT 1 AS k');
    await using db = await Database.open();
    await db.exec(`ATTACH '${path}' (READ_ONLY); ATTACH IF NOT EXISTS '${path}' AS other`);
    expect(await rowsOf(db, 'FROM other.main.t')).toEqual([[1]]);
    for (const sql of ['DELETE FROM other.t', 'CREATE SCHEMA other.s', 'VACUUM other'])
      await expectFailure(db, sql, 'READ_ONLY');
    await expect(db.insert('other.t', [{ k: 2 }])).rejects.toMatchObject({ code: 'READ_ONLY' });
    await expectFailure(db, `ATTACH '${path}'`, 'DUPLICATE_NAME');
    await expectFailure(db, `ATTACH '${path}' AS a; ATTACH '${path}' AS b`, 'LOCKED');
    await expectFailure(db, `ATTACH '${path}.missing' AS c (READ_ONLY)`, 'IO_ERROR');
    await expectFailure(db, `ATTACH '${path}' AS c (TYPE sqlite)`, 'UNSUPPORTED', 'TYPE');
    await expectFailure(db, 'USE others', 'UNDEFINED_TABLE', 'did you mean "other"');
    await expectFailure(db, 'CREATE SCHEMA other; FROM other.t', 'AMBIGUOUS_NAME');
    await using confined = await Database.open(undefined, { fileAccess: false });
    await expectFailure(confined, `ATTACH '${path}' (READ_ONLY)`, 'ACCESS_DENIED');
    await using reading = await Database.open(path, { readOnly: true });
    await expectFailure(reading, `ATTACH '${path}.new' AS c (READ_WRITE)`, 'READ_ONLY');
  }));

test.for(['opened', 'attached'])('VACUUM gives the space of deleted rows back to the host: %s', (how) =>
  withFolder(async (folder) => {
    const [path, fresh] = ['db.sinter', 'fresh.sinter'].map((name) => join(folder, name));
    const rows = 'SELECT i AS k, sin(i) AS x FROM range(200000) r(i)';
    const db = await Database.open(how === 'opened' ? path : undefined, { warmUp: false });
    if (how === 'attached') await db.exec('ATTACH $1 AS other; USE other', [path]);
    await db.exec(
      `CREATE TABLE gone AS ${rows}; CREATE TABLE t AS ${rows}; DROP TABLE gone; DELETE FROM t WHERE k % 4 > 0`,
    );
    const [before, sums] = [(await stat(path)).size, await rowsOf(db, 'SELECT sum(k), max(x) FROM t')];
    await db.exec('ANALYZE; ANALYZE t (k); VACUUM (FULL, ANALYZE) t; VACUUM');
    await inFile(fresh, `CREATE TABLE t AS ${rows} WHERE i % 4 = 0`);
    expect((await stat(path)).size).toBeLessThan(Math.min(before / 4, (await stat(fresh)).size + 140_000));
    await expectFailure(db, 'ANALYZE t (y)', 'UNDEFINED_COLUMN');
    await expectFailure(db, 'VACUUM missing', 'UNDEFINED_TABLE');
    await expectFailure(db, 'BEGIN; VACUUM', 'INVALID_QUERY', 'inside a transaction');
    await db.close();
    expect(await inFile(path, 'SELECT sum(k), max(x) FROM t')).toEqual(sums);
  }),
);

test('an attached file keeps its own sequences, enums and constraints, and a reader follows its writer', () =>
  withFolder(async (folder) => {
    const path = join(folder, 'other.sinter');
    await using db = await Database.open();
    await using reader = await Database.open();
    await db.exec(`
      ATTACH '${path}'; CREATE TYPE other.mood AS ENUM ('sad', 'glad');
      CREATE TABLE other.parent (id SERIAL PRIMARY KEY, mood other.mood CHECK (mood > 'sad'));
      CREATE TABLE other.child (parent INT REFERENCES other.parent ON DELETE CASCADE); CREATE INDEX up ON other.child (parent);
      INSERT INTO other.parent (mood) VALUES ('glad'), (NULL); INSERT INTO other.child VALUES (1), (2)`);
    await reader.exec(`ATTACH '${path}' (READ_ONLY)`);
    expect(await rowsOf(reader, 'FROM other.child')).toEqual([[1], [2]]);
    await db.insert('other.parent', [{ mood: 'glad' }]);
    await expectFailure(db, 'INSERT INTO other.child VALUES (9)', 'CONSTRAINT_VIOLATION');
    await expectFailure(db, "UPDATE other.parent SET mood = 'sad'", 'CONSTRAINT_VIOLATION');
    await expectFailure(db, 'CREATE TABLE t (k INT REFERENCES other.parent)', 'INVALID_QUERY', 'database "other"');
    await db.exec(
      "DELETE FROM other.parent WHERE id = 1; DROP INDEX other.up; VACUUM other; USE other; SELECT nextval('parent_id_seq')",
    );
    expect(await rowsOf(reader, 'FROM other.child')).toEqual([[2]]);
    await db.exec('USE sinter; DETACH other');
    expect(await inFile(path, "INSERT INTO parent (mood) VALUES ('glad') RETURNING *")).toEqual([[5, 'glad']]);
  }));

test('ALTER TYPE leaves the labels of another enum of that name', async () => {
  await using db = await Database.open();
  const other = await db.connect();
  await db.exec(`
    ATTACH ':memory:' AS a; CREATE TYPE m AS ENUM ('x', 'y'); CREATE TYPE a.m AS ENUM ('y', 'x');
    CREATE TABLE a.copied AS SELECT 'x'::m AS e; CREATE TEMP TABLE own AS SELECT 'x'::m AS e`);
  await other.exec("ALTER TYPE m ADD VALUE 'w' BEFORE 'x'");
  await db.exec("ALTER TYPE m ADD VALUE 'z'; ALTER TYPE a.m ADD VALUE 'z'");
  expect(await rowsOf(db, 'FROM a.copied, own')).toEqual([['x', 'x']]);
});
