import { expect } from 'vitest';
import { SinterError } from '../../runtime/index.ts';
import { expectFailure, rowsOf, testInBothModes } from '../support/modes.ts';

testInBothModes('an error has its code, and its position in the text', async (db) => {
  await db.exec('CREATE TABLE t (amount INTEGER)');
  const faults = [
    ['SELECT amount FROM t WHERE )', 'SYNTAX_ERROR', ')'],
    ["SELECT 'žluť 🐎' FROM t WHERE )", 'SYNTAX_ERROR', ')'],
    ["SELECT 'žluť 🐎', amuont FROM t", 'UNDEFINED_COLUMN', 'amuont'],
    ['SELECT 1; SELECT * FROM nowhere', 'UNDEFINED_TABLE', 'nowhere'],
    ['SELECT nothing_like(amount) FROM t', 'UNDEFINED_FUNCTION', 'nothing_like'],
  ];
  for (const [sql, code, place] of faults) {
    const error = await db.exec(sql).catch((thrown: unknown) => thrown);
    expect(error).toBeInstanceOf(SinterError);
    expect(error).toMatchObject({ code, position: sql.indexOf(place) });
  }
  expect(await rowsOf(db, 'SELECT count(*) FROM t')).toEqual([[0]]);
});

testInBothModes('a script stops at its first error, and runs nothing if it does not parse', async (db) => {
  await db.exec('CREATE TABLE t (x INTEGER)');
  await expectFailure(db, 'INSERT INTO t VALUES (1); SELECT 1 / 0; INSERT INTO t VALUES (2)', 'DIVISION_BY_ZERO');
  await expectFailure(db, 'INSERT INTO t VALUES (3); SELEKT', 'SYNTAX_ERROR');
  expect(await rowsOf(db, 'SELECT x FROM t')).toEqual([[1]]);
});

testInBothModes('a statement that fails on its last row changes nothing', async (db) => {
  await db.exec(`
    CREATE TABLE t (id INTEGER PRIMARY KEY, x INTEGER NOT NULL);
    INSERT INTO t SELECT i, i FROM generate_series(1, 70000) AS s(i)`);
  const before = db.memoryUsage();
  const more = 'FROM generate_series(70001, 140000) AS s(i)';
  await expectFailure(db, `INSERT INTO t SELECT i, nullif(i, 140000) ${more}`, 'CONSTRAINT_VIOLATION');
  await expectFailure(db, `INSERT INTO t SELECT i % 139999, i ${more}`, 'CONSTRAINT_VIOLATION');
  await expectFailure(db, 'UPDATE t SET x = 1 / (70000 - id)', 'DIVISION_BY_ZERO');
  await expectFailure(db, 'UPDATE t SET id = 1 WHERE id = 70000', 'CONSTRAINT_VIOLATION');
  await expectFailure(db, 'DELETE FROM t WHERE 1 / (70000 - id) = 0', 'DIVISION_BY_ZERO');
  await expectFailure(db, `CREATE TABLE u AS SELECT 1 / (140000 - i) AS x ${more}`, 'DIVISION_BY_ZERO');
  await expectFailure(db, 'DROP TABLE t, u', 'UNDEFINED_TABLE');
  await expectFailure(db, "COPY t FROM 'no-such-file.tbl' (DELIMITER '|')", 'IO_ERROR', 'no such file');
  expect(await rowsOf(db, 'SELECT count(*), sum(id), sum(x) FROM t')).toEqual([[70000, 2450035000, 2450035000]]);
  expect(db.memoryUsage()).toEqual(before);
});
