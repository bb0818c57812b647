import { expect } from 'vitest';
import { expectFailure, rowsOf } from '../support/modes.ts';
import { test } from './database.ts';

test.for([
  ['CREATE INDEX i ON t a', 'SYNTAX_ERROR', 'at or near "a"'],
  ['DROP INDEX i j', 'SYNTAX_ERROR', 'at or near "j"'],
  ['CREATE SCHEMA a b', 'SYNTAX_ERROR', 'at or near "b"'],
  ['CREATE OR REPLACE SCHEMA a', 'UNSUPPORTED', 'CREATE OR REPLACE SCHEMA is not supported'],
  ['CREATE TEMP INDEX i ON t (a)', 'UNSUPPORTED', 'CREATE TEMP INDEX is not supported'],
] as const)('%s is refused for what is wrong with it', ([sql, code, message], { db }) =>
  expectFailure(db, sql, code, message),
);

test('an index and a constraint may be written with shorthands', async ({ db }) => {
  await db.exec(`
    CREATE TABLE t (a TEXT CHECK (a <> '',), b TEXT GENERATED ALWAYS AS (a || '!',) STORED);
    CREATE UNIQUE INDEX i ON t ((TRY_CAST(a AS INTEGER)),);
    INSERT INTO t VALUES ('1'), ('x'), ('y')`);
  for (const value of ['01', '']) await expectFailure(db, `INSERT INTO t VALUES ('${value}')`, 'CONSTRAINT_VIOLATION');
  expect(await rowsOf(db, 'SELECT b FROM t ORDER BY a')).toEqual([['1!'], ['x!'], ['y!']]);
});
