import { expect } from 'vitest';
import { expectFailure, rowsOf, testInBothModes } from '../support/modes.ts';

testInBothModes('a transaction sees its own writes, and ROLLBACK undoes them all', async (db) => {
  await db.exec('CREATE TABLE t AS SELECT 1 AS x; CREATE VIEW v AS SELECT 7');
  const before = db.memoryUsage();
  await db.exec('BEGIN; INSERT INTO t VALUES (2); DROP VIEW v; ALTER TABLE t RENAME TO v');
  expect([db.inTransaction, await rowsOf(db, 'SELECT sum(x) FROM v')]).toEqual([true, [[3]]]);
  await db.exec('ROLLBACK');
  expect([db.inTransaction, await rowsOf(db, 'SELECT * FROM t, v'), db.memoryUsage()]).toEqual([
    false,
    [[1, 7]],
    before,
  ]);
});

testInBothModes('a statement that fails leaves its transaction open', async (db) => {
  await db.exec('START TRANSACTION; CREATE TABLE t (x INTEGER PRIMARY KEY); INSERT INTO t VALUES (1)');
  await expectFailure(db, 'INSERT INTO t VALUES (2), (1)', 'CONSTRAINT_VIOLATION');
  await db.exec('INSERT INTO t VALUES (3); END; ROLLBACK');
  expect(await rowsOf(db, 'SELECT x FROM t')).toEqual([[1], [3]]);
});

testInBothModes('a script that fails rolls back the transaction that it began', async (db) => {
  await db.exec('CREATE TABLE t (x INTEGER PRIMARY KEY)');
  await expectFailure(db, 'BEGIN; INSERT INTO t VALUES (1); SELECT 1 / 0; COMMIT', 'DIVISION_BY_ZERO');
  await db.exec('INSERT INTO t VALUES (1)');
  expect([db.inTransaction, await rowsOf(db, 'SELECT x FROM t')]).toEqual([false, [[1]]]);
});

testInBothModes('misplaced and unsupported transaction statements are refused', async (db) => {
  await expectFailure(db, 'COMMIT', 'INVALID_QUERY', 'no transaction');
  await expectFailure(db, 'BEGIN; BEGIN', 'INVALID_QUERY', 'already');
  await expectFailure(db, 'BEGIN; CHECKPOINT', 'INVALID_QUERY', 'inside a transaction');
  await expectFailure(db, 'BEGIN; RELEASE a', 'INVALID_QUERY', 'savepoint "a"');
  await expectFailure(db, 'BEGIN READ ONLY; CREATE TABLE t (x INTEGER)', 'READ_ONLY', 'read-only');
  await expectFailure(db, 'BEGIN; COMMIT AND CHAIN', 'UNSUPPORTED', 'AND CHAIN');
});

testInBothModes('CHECKPOINT frees deleted rows, and keeps order and keys', async (db) => {
  await db.exec(`
    CREATE TABLE t (k BIGINT PRIMARY KEY, i INTEGER);
    INSERT INTO t SELECT i * 48271::BIGINT % 2147483647, i FROM generate_series(1, 200000) s(i);
    DELETE FROM t WHERE i % 10 > 0 AND i NOT BETWEEN 65537 AND 131072`);
  const [rows, { tableBytes }] = [await rowsOf(db, 'SELECT * FROM t'), db.memoryUsage()];
  await db.exec('CHECKPOINT');
  expect(db.memoryUsage().tableBytes).toBeLessThan(0.6 * tableBytes);
  expect((await rowsOf(db, 'SELECT * FROM t')).join() === rows.join()).toBe(true);
  await db.exec('INSERT INTO t VALUES (48271, 0)');
  await expectFailure(db, 'INSERT INTO t VALUES (482710, 0)', 'CONSTRAINT_VIOLATION');
});
