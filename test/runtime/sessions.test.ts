import { describe, expect, onTestFinished, test } from 'vitest';
import type { QueryOptions } from '../../runtime/index.ts';
import { nodePlatform } from '../../runtime/platform/node/host.ts';
import { Instance } from '../../runtime/session/instance.ts';
import { Session, type SessionOptions } from '../../runtime/session/session.ts';
import { executeScript, executeStatement } from '../../runtime/statement/executor.ts';
import { Storage } from '../../storage/internal/storage.ts';
import { FileSession } from '../storage/internal/file/session.ts';
import { SimulatedFile } from '../storage/internal/file/simulated-file.ts';
import { MODES } from '../support/modes.ts';

/** A session, with calls like those of `Database`. */
function connect(instance: Instance, options: SessionOptions) {
  const session = new Session(instance, options);
  // A test that fails may leave a session waiting for one that closes later.
  onTestFinished(() => void session.close());
  return {
    session,
    exec: (script: string, options: QueryOptions = {}) =>
      session.enqueue(() => executeScript(session, script, options), options),
    rows: (sql: string, ...parameters: unknown[]) =>
      session.enqueue(async ({ parser }, endTurn) => {
        const call = { parsed: await parser.statement(sql), parameters, options: {}, endTurn };
        return (await executeStatement(session, call)).rows();
      }),
  };
}

describe.for(MODES)('two sessions of one instance, %s', (mode) => {
  async function open() {
    const file = new SimulatedFile();
    const instance = new Instance(nodePlatform, new Storage({}, file));
    const [a, b] = [connect(instance, { mode, threads: 1 }), connect(instance, { mode, threads: 2 })];
    await a.exec('CREATE TABLE t AS SELECT 0 AS n');
    return { a, b, instance, durableRows: () => new FileSession(file).run('SELECT * FROM t ORDER BY 1') };
  }

  test('each has settings of its own', async () => {
    const { a, b } = await open();
    await a.exec('SET spill = never; SET threads = 7');
    await b.exec('RESET threads');
    const settings = [a, b].flatMap(({ rows }) => [rows('SHOW spill'), rows('SHOW threads')]);
    expect((await Promise.all(settings)).flat(2)).toEqual(['never', '7', 'auto', '2']);
  });

  test('a reader neither sees uncommitted writes nor waits for them', async () => {
    const { a, b } = await open();
    const sum = 'SELECT sum(n) FROM t';
    await a.exec('BEGIN; INSERT INTO t VALUES (5); CREATE VIEW v AS SELECT 1');
    expect([await a.rows(sum), await b.rows(sum), await a.rows(sum)]).toEqual([[[5]], [[0]], [[5]]]);
    await expect(b.rows('SELECT * FROM v')).rejects.toThrow('"v"');
    await b.exec('EXPLAIN DELETE FROM t; SET threads = 1; SHOW TABLES; ROLLBACK');
    expect([a.session.inTransaction, b.session.inTransaction]).toEqual([true, false]);
    await a.exec('COMMIT');
    expect(await b.rows(sum)).toEqual([[5]]);
  });

  test("one's ROLLBACK does not undo the other's write", async () => {
    const { a, b, durableRows } = await open();
    await a.exec('BEGIN; INSERT INTO t VALUES (1)');
    const insert = b.exec('INSERT INTO t VALUES (2)');
    await a.exec('INSERT INTO t VALUES (3); ROLLBACK');
    await insert;
    await a.exec('BEGIN; DELETE FROM t; ROLLBACK');
    expect([await a.rows('SELECT n FROM t'), await durableRows()]).toEqual(Array(2).fill([[0], [2]]));
  });

  test('no update is lost, whether a statement or a transaction reads what it then writes', async () => {
    const { a, b, durableRows } = await open();
    const work = async ({ exec, rows }: typeof a) => {
      for (let round = 0; round < 10; round++) {
        await exec('UPDATE t SET n = n + 1; CHECKPOINT; BEGIN');
        const [[n]] = await rows('SELECT n FROM t');
        await rows('UPDATE t SET n = $1', Number(n) + 1);
        await exec('COMMIT');
      }
    };
    await Promise.all([work(a), work(b)]);
    expect([await a.rows('SELECT n FROM t'), await durableRows()]).toEqual([[[40]], [[40]]]);
  });

  test('a write that has waited is bound to the tables as they are after the wait', async () => {
    const { a, b } = await open();
    await a.exec('BEGIN');
    const insert = b.exec('INSERT INTO t (m) VALUES (8)');
    await a.exec('ALTER TABLE t ADD m INTEGER; DELETE FROM t; COMMIT');
    await insert;
    expect(await a.rows('SELECT * FROM t')).toEqual([[null, 8]]);
  });

  test('a wait for the write lock can be cancelled, and a write that fails passes the lock on', async () => {
    const { a, b } = await open();
    await a.exec('BEGIN');
    for (const sql of ['BEGIN', 'DELETE FROM t', 'CHECKPOINT']) {
      await expect(b.exec(sql, { signal: AbortSignal.timeout(10) })).rejects.toMatchObject({ code: 'CANCELLED' });
    }
    await a.exec('COMMIT');
    await expect(b.exec('UPDATE t SET n = 1 / n')).rejects.toMatchObject({ code: 'DIVISION_BY_ZERO' });
    await expect(b.exec('DELETE FROM missing')).rejects.toThrow('"missing"');
    await a.exec('UPDATE t SET n = 4');
    expect([b.session.inTransaction, await b.rows('SELECT n FROM t')]).toEqual([false, [[4]]]);
  });

  test('closing one rolls it back, and the instance stays open until the other closes', async () => {
    const { a, b, instance, durableRows } = await open();
    await a.exec('BEGIN; DROP TABLE t');
    const insert = b.exec('INSERT INTO t VALUES (1)');
    await Promise.all([a.session.close(), a.session.close(), insert]);
    await expect(a.rows('SELECT 1')).rejects.toMatchObject({ code: 'CLOSED' });
    expect(await b.rows('SELECT n FROM t')).toEqual([[0], [1]]);
    await b.session.close();
    expect([instance.memory.usedBytes, await durableRows()]).toEqual([0, [[0], [1]]]);
  });
});
