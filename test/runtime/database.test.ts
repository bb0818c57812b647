import { describe, expect, test } from 'vitest';
import { Database, type OpenOptions, type QueryOptions } from '../../runtime/index.ts';
import { expectFailure, rowsOf, testInBothModes } from '../support/modes.ts';

const failure = (code: string, text = '') => ({ name: 'SinterError', code, message: expect.stringContaining(text) });

describe('opening', () => {
  test('databases share nothing', async () => {
    const [a, b] = [await Database.open(), await Database.open()];
    await a.exec('CREATE TABLE t (x INTEGER)');
    await expectFailure(b, 'SELECT * FROM t', 'UNDEFINED_TABLE');
  });

  test.for([
    [{ mode: 'fast' }, 'option "mode" must be one of auto, compiled, interpreted'],
    [{ memoryLimit: '1GB' }, 'option "memoryLimit" must be a positive integer'],
    [{ threads: 0 }, 'option "threads" must be a positive integer'],
    [{ readonly: true }, 'unknown option "readonly"'],
    [null, 'the options must be an object'],
  ] as const)('refuses %j', async ([options, message]) => {
    const opened = Database.open(undefined, options as OpenOptions);
    await expect(opened).rejects.toMatchObject(failure('INVALID_ARGUMENT', message));
  });

  test('read-only refuses writes', async () => {
    const db = await Database.open(undefined, { readOnly: true });
    await expectFailure(db, 'CREATE TABLE t (x INTEGER)', 'READ_ONLY');
    expect(await rowsOf(db, 'SELECT 1')).toEqual([[1]]);
  });
});

describe('calls', () => {
  testInBothModes('query takes exactly one statement', async (db) => {
    await expect(db.query('SELECT 1; SELECT 2')).rejects.toMatchObject(failure('INVALID_QUERY', 'found 2'));
    await expect(db.query('-- nothing')).rejects.toMatchObject(failure('INVALID_QUERY', 'found none'));
    await expect(db.exec('')).resolves.toBeUndefined();
    expect(await rowsOf(db, 'SELECT 1;')).toEqual([[1]]);
  });

  testInBothModes('wrong arguments are rejected, not thrown', async (db) => {
    const calls = [
      db.query(42 as unknown as string),
      db.query('SELECT $1', 'x' as unknown as unknown[]),
      db.query('SELECT 1', [], { exact: 1 } as unknown as QueryOptions),
      db.exec('', { exakt: true } as QueryOptions),
    ];
    for (const call of calls) await expect(call).rejects.toMatchObject(failure('INVALID_ARGUMENT'));
  });

  testInBothModes('script yields each result when it is asked for', async (db) => {
    const script = 'CREATE TABLE t (x INTEGER); INSERT INTO t VALUES (1), (2); SELECT sum(x) FROM t; DROP TABLE t';
    const seen = [];
    for await (const result of db.script(script)) {
      seen.push([result.affectedRows, result.rows()]);
      if (result.rowCount > 0) break;
    }
    expect(seen).toEqual([
      [0, []],
      [2, []],
      [0, [[3]]],
    ]);
    expect(await rowsOf(db, 'SELECT count(*) FROM t')).toEqual([[2]]);
  });

  testInBothModes('overlapping calls run in order, and one failure spoils no other', async (db) => {
    const parameters = [0];
    const calls: Promise<unknown>[] = [db.exec('CREATE TABLE t (x INTEGER)')];
    for (const value of [1, 0, 2]) {
      parameters[0] = value;
      calls.push(
        db.query('INSERT INTO t VALUES (10 / $1)', parameters).then(
          ({ affectedRows }) => affectedRows,
          ({ code }) => code,
        ),
      );
      calls.push(rowsOf(db, 'SELECT sum(x) FROM t'));
    }
    expect(await Promise.all(calls)).toEqual([undefined, 1, [[10]], 'DIVISION_BY_ZERO', [[10]], 1, [[15]]]);
  });

  testInBothModes('an aborted signal cancels only its own call', async (db) => {
    const controller = new AbortController();
    const cancelled = db.exec('CREATE TABLE t (x INTEGER)', { signal: controller.signal });
    controller.abort('enough');
    await expect(cancelled).rejects.toMatchObject({ code: 'CANCELLED', cause: 'enough' });
    await expectFailure(db, 'SELECT * FROM t', 'UNDEFINED_TABLE');
  });
});

testInBothModes('close waits for earlier calls and refuses later ones', async (db) => {
  await db.exec("CREATE TABLE t AS SELECT 'kept' AS x");
  const statement = await db.prepare('SELECT x FROM t');
  const earlier = statement.query();
  const closed = db.close();
  const later = [db.query('SELECT 1'), db.exec(''), db.prepare('SELECT 1'), db.explain('SELECT 1'), statement.query()];
  await Promise.all(later.map((call) => expect(call).rejects.toMatchObject(failure('CLOSED'))));
  await closed;
  expect((await earlier).rows()).toEqual([['kept']]);
  await expect(db.close()).resolves.toBeUndefined();
});
