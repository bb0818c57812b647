import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { answerOf, findDifference } from '../../ssb/answer.ts';
import { withFolder } from '../support/folder.ts';
import { expectFailure, MODES, rowsOf, testInBothModes } from '../support/modes.ts';
import { withComparison } from '../support/oracle.ts';

const SETUP = `
  CREATE SCHEMA a; CREATE SCHEMA b; CREATE SCHEMA IF NOT EXISTS a;
  CREATE TABLE t (k INT PRIMARY KEY, v TEXT); CREATE TABLE a.t (k INT PRIMARY KEY, v TEXT); CREATE TABLE b.u (k INT);
  CREATE TABLE "a.t" (k INT);
  INSERT INTO t VALUES (1, 'public'); INSERT INTO a.t VALUES (1, 'a'), (2, 'a'); INSERT INTO b.u VALUES (2);
  INSERT INTO "a.t" VALUES (99)`;

const STEPS = [
  'SELECT * FROM a.t',
  'SELECT * FROM "a.t"',
  'SELECT a.t.v, public.t.v, a.t.* FROM a.t JOIN t ON a.t.k = public.t.k',
  'WITH t AS (SELECT 5 AS k) SELECT * FROM t UNION ALL SELECT k FROM a.t',
  "UPDATE a.t SET v = 'x' FROM b.u WHERE a.t.k = b.u.k RETURNING a.t.v",
  "INSERT INTO a.t VALUES (1, 'y') ON CONFLICT (k) DO UPDATE SET v = a.t.v || excluded.v RETURNING *",
  'SET search_path = missing, b, a',
  'SELECT current_schema(), * FROM t, u',
  'CREATE VIEW w AS SELECT * FROM t',
  'CREATE TABLE t (other INT)',
  'SELECT count(*) FROM t',
  'SELECT * FROM w',
  'CREATE TEMP TABLE scratch AS SELECT 7 AS n',
  'SELECT * FROM scratch, pg_temp.scratch AS again',
  'RESET search_path',
  'SELECT * FROM b.w',
  'SELECT * FROM t',
  'ALTER TABLE b.u RENAME TO moved',
  'ALTER TABLE b.moved SET SCHEMA a',
  'DELETE FROM a.moved WHERE moved.k = 2 RETURNING *',
  "SELECT table_schema, table_name, table_type FROM information_schema.tables WHERE table_schema IN ('a', 'b')",
  'DROP TABLE IF EXISTS missing.t, scratch',
  'DROP SCHEMA a CASCADE',
  "SELECT table_schema, table_name FROM information_schema.tables WHERE table_schema IN ('a', 'b')",
  'DROP SCHEMA IF EXISTS a, b CASCADE',
];

test.for(MODES)('names in schemas mean what they do in PostgreSQL: %s', (mode) =>
  withComparison('postgres', async (comparison) => {
    await comparison.exec(SETUP);
    for (const sql of STEPS) {
      const ours = answerOf(await comparison.db.query(sql, [], { mode, exact: true }));
      expect(findDifference(ours, await comparison.oracle.answer(sql), false), sql).toBeFalsy();
    }
  }),
);

testInBothModes('mistakes with schemas are named', async (db) => {
  await db.exec(SETUP);
  await expectFailure(db, 'CREATE SCHEMA A', 'DUPLICATE_NAME', 'schema "A" already exists');
  await expectFailure(db, 'CREATE TABLE c.t (k INT)', 'UNDEFINED_TABLE', 'schema "c" does not exist');
  await expectFailure(db, 'FROM u', 'UNDEFINED_TABLE', 'did you mean "b.u"');
  await expectFailure(db, 'FROM x.a.t', 'UNDEFINED_TABLE', 'database "x" does not exist');
  await expectFailure(db, 'SELECT t.k FROM t, a.t', 'AMBIGUOUS_NAME', 'table "t" is ambiguous');
  await expectFailure(db, 'SELECT b.t.k FROM a.t', 'UNDEFINED_TABLE', '"b.t" does not exist');
  await expectFailure(db, 'DROP SCHEMA a', 'INVALID_QUERY', 'add CASCADE');
  await expectFailure(db, 'DROP SCHEMA public CASCADE', 'INVALID_QUERY', 'cannot be dropped');
  await expectFailure(db, 'CREATE TEMP TABLE a.x (k INT)', 'INVALID_QUERY', 'temporary');
  await expectFailure(db, 'CREATE TABLE pg_catalog.x (k INT)', 'INVALID_QUERY', 'cannot be changed');
  await expectFailure(db, 'SET search_path = c; CREATE TABLE x (k INT)', 'UNDEFINED_TABLE', 'schema "c"');
});

testInBothModes('insert and typed queries take qualified names, and each connection has its path', async (db) => {
  await db.exec('CREATE SCHEMA a; CREATE TABLE a.t (k INT, v INT DEFAULT 3); CREATE VIEW a.w AS FROM a.t');
  await db.insert('a.t', [{ k: 1 }]);
  await db.insert('a.made', [{ k: 2 }]);
  await db.insert('sales.2024', [{ k: 3 }]);
  expect(await db.from('a.w').objects()).toEqual([{ k: 1, v: 3 }]);
  expect(await rowsOf(db, 'FROM a.made, "sales.2024"')).toEqual([[2, 3]]);
  await using other = await db.connect();
  await other.exec('SET search_path = a');
  await other.insert('made', [{ k: 4 }]);
  expect(await other.from('made').objects()).toEqual([{ k: 2 }, { k: 4 }]);
  expect((await other.query('SHOW TABLES')).column('name')).toEqual(['made', 't', 'w']);
  await expectFailure(db, 'FROM made', 'UNDEFINED_TABLE');
});

test('schemas are transactional and durable', () =>
  withFolder(async (folder) => {
    const path = join(folder, 'db.sinter');
    const inFile = async (sql: string, query = 'SELECT 1') => {
      await using db = await Database.open(path);
      await db.exec(sql);
      return await rowsOf(db, query);
    };
    await inFile(`${SETUP}; CREATE SCHEMA "Is.Empty"; SET search_path = a; CREATE VIEW b.w AS SELECT v FROM t`);
    await inFile('BEGIN; DROP SCHEMA a CASCADE; CREATE SCHEMA c; ROLLBACK');
    for (const step of ['SELECT 1', 'CHECKPOINT', 'CREATE TABLE "is.empty".t (k INT); CREATE SCHEMA c'])
      expect(await inFile(step, 'FROM b.w, "a.t"')).toEqual(Array(2).fill(['a', 99]));
    await inFile('DROP SCHEMA a, c CASCADE');
    expect(
      await inFile('CREATE SCHEMA a', 'SELECT table_schema, table_name FROM information_schema.tables ORDER BY ALL'),
    ).toEqual([
      ['Is.Empty', 't'],
      ['b', 'u'],
      ['public', 'a.t'],
      ['public', 't'],
    ]);
  }));
