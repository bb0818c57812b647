import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { withFolder } from '../support/folder.ts';

async function open(path = undefined, options = {}) {
  const db = await Database.open(path, options);
  onTestFinished(() => db.close());
  if (!options.readOnly) await db.exec('CREATE TABLE IF NOT EXISTS t (n INTEGER)');
  return db;
}

const values = async (through, from = 't') => (await through.query(`SELECT * FROM ${from} ORDER BY 1`)).rows().flat();
const codeOf = (promise) =>
  promise.then(
    () => 'done',
    ({ code }) => code,
  );

describe("a function's transaction", () => {
  test('commits with its value, or rolls back with its very error', async () => {
    const db = await open();
    expect(await db.transaction((tx) => tx.exec('INSERT INTO t VALUES ($1)', [1]).then(() => 'value'))).toBe('value');
    const error = new RangeError('mine');
    const failing = db.transaction(async (tx) => {
      await tx.insert('t', [{ n: 2 }]);
      expect([await values(tx), await values(db), tx.inTransaction, db.inTransaction]).toEqual([
        [1, 2],
        [1],
        true,
        false,
      ]);
      throw error;
    });
    await expect(failing).rejects.toBe(error);
    expect(await values(db)).toEqual([1]);
  });

  test('overlapping ones all succeed, in order, and one that fails undoes no other', async () => {
    const db = await open();
    const outcomes = await Promise.allSettled(
      [0, 1, 2, 3, 4, 5].map((at) =>
        db.transaction(async (tx) => {
          const { length } = await values(tx);
          await sleep(2);
          await tx.exec('INSERT INTO t VALUES ($1)', [10 * length + at]);
          if (at === 2) throw new Error();
        }),
      ),
    );
    expect(outcomes.filter(({ status }) => status === 'rejected')).toHaveLength(1);
    expect(await values(db)).toEqual([0, 11, 23, 34, 45]);
  });

  test('one inside another is a savepoint', async () => {
    const db = await open();
    const add = (tx, n, fails) =>
      tx.transaction(async (inner) => {
        await inner.exec('INSERT INTO t VALUES ($1)', [n]);
        await inner.transaction(() => tx.exec('INSERT INTO t VALUES ($1)', [-n]));
        if (fails) throw new Error();
      });
    await db.transaction((tx) => Promise.allSettled([add(tx, 1, false), add(tx, 2, true), add(tx, 3, false)]));
    expect(await values(db)).toEqual([-3, -1, 1, 3]);
  });

  test('a savepoint neither undoes a write beside it unseen, nor leaves half of its own', async () => {
    const db = await open();
    const beside = (inner, outer) =>
      db.transaction(async (tx) => {
        let [hasBegun, finish] = [];
        const begun = new Promise((resolve) => (hasBegun = resolve));
        const nested = codeOf(
          tx.transaction(async (own) => {
            await own.exec('INSERT INTO t VALUES (1)');
            hasBegun();
            await new Promise((resolve) => (finish = resolve));
            inner();
          }),
        );
        await begun;
        if (!outer) return;
        await tx.exec(outer);
        finish();
        await nested;
      });
    const fail = () => {
      throw new Error();
    };
    await expect(beside(fail, 'INSERT INTO t VALUES (2)')).rejects.toThrow('undone a write');
    await expect(beside(fail)).rejects.toThrow('still running');
    await beside(fail, 'SELECT * FROM t');
    expect(await values(db)).toEqual([]);
    await beside(() => {}, 'INSERT INTO t VALUES (2)');
    await db.transaction(async (tx) => {
      const leaked = await tx.transaction((own) => own);
      expect(await codeOf(leaked.exec('INSERT INTO t VALUES (3)'))).toBe('CLOSED');
    });
    expect(await values(db)).toEqual([1, 2]);
  });

  test('FOR UPDATE loses no update', async () => {
    const db = await open();
    await db.exec('INSERT INTO t VALUES (0)');
    const add = async (tx) => {
      await tx.exec('SET TRANSACTION ISOLATION LEVEL SERIALIZABLE');
      const [[n]] = (await tx.query('SELECT n FROM t LIMIT 1 FOR UPDATE SKIP LOCKED')).rows();
      await tx.exec('UPDATE t SET n = $1', [n + 1]);
    };
    await Promise.all([db.transaction(add), db.transaction(add)]);
    expect([await values(db), await codeOf(db.exec('BEGIN; SET TRANSACTION READ ONLY'))]).toEqual([[2], 'UNSUPPORTED']);
  });

  test('it refuses to be ended by SQL, and its handle ends with it', async () => {
    const db = await open();
    const leaked = await db.transaction(async (tx) => {
      for (const sql of ['BEGIN', 'COMMIT', 'ROLLBACK']) await expect(tx.exec(sql)).rejects.toThrow("function's");
      return tx;
    });
    await expect(leaked.query('SELECT 1')).rejects.toThrow('the transaction has ended');
    await expect(db.transaction('SELECT 1')).rejects.toThrow('takes a function');
  });

  test('one that only reads keeps its snapshot, and neither waits nor is waited for', async () => {
    const db = await open();
    await db.transaction(
      async (tx) => {
        await db.exec('INSERT INTO t VALUES (1)');
        expect([await values(tx), await codeOf(tx.exec('DELETE FROM t'))]).toEqual([[], 'READ_ONLY']);
      },
      { readOnly: true },
    );
    const other = await db.connect();
    await db.exec('BEGIN; DELETE FROM t');
    await other.exec('BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY');
    await db.exec('COMMIT');
    expect(await values(other)).toEqual([1]);
  });
});

describe('a wait for the write lock', () => {
  test('is an error if the holder awaits it, and not if it only started it', async () => {
    const db = await open();
    await expect(db.transaction(() => db.exec('INSERT INTO t VALUES (1)'))).rejects.toThrow('whose function made it');
    const started = await db.transaction(() => [db.exec('INSERT INTO t VALUES (2)')]);
    await started[0];
    expect(await values(db)).toEqual([2]);
  });

  test('ends when the holder has been idle for lock_timeout, or when it is cancelled', async () => {
    const db = await open();
    const holder = await db.connect();
    await holder.exec('BEGIN');
    await db.exec("SET lock_timeout = '50ms'");
    expect(await codeOf(db.exec('DELETE FROM t'))).toBe('LOCKED');
    expect(await codeOf(db.transaction(() => {}, { signal: AbortSignal.timeout(5) }))).toBe('CANCELLED');
    await holder.close();
    expect(await codeOf(db.exec('DELETE FROM t'))).toBe('done');
  });

  test("does not keep the holder's own reads waiting", async () => {
    const db = await open();
    const holder = db.transaction(() => sleep(20).then(() => values(db)));
    const insert = db.exec('INSERT INTO t VALUES (1)');
    expect(await Promise.all([holder, insert, values(db)])).toEqual([[], undefined, [1]]);
  });
});

test('savepoints undo what came after them, and the latest of a name counts', async () => {
  const db = await open();
  await db.exec(`BEGIN; INSERT INTO t VALUES (1); SAVEPOINT a; INSERT INTO t VALUES (2); SAVEPOINT a; SAVEPOINT b;
    DROP TABLE t; ROLLBACK TO a; INSERT INTO t VALUES (3)`);
  expect([await values(db), await codeOf(db.exec('RELEASE b'))]).toEqual([[1, 2, 3], 'INVALID_QUERY']);
  await db.exec('RELEASE a; ROLLBACK TO SAVEPOINT A; INSERT INTO t VALUES (4); ROLLBACK TO a; COMMIT');
  expect([await values(db), await codeOf(db.exec('SAVEPOINT a'))]).toEqual([[1], 'INVALID_QUERY']);
  await db.exec('DROP TABLE t');
  expect(db.memoryUsage().tableBytes).toBe(0);
});

test('temporary tables belong to one connection, obey its transactions, and never reach the file', () =>
  withFolder(async (folder) => {
    const db = await open(join(folder, 'a.db'));
    const other = await db.connect();
    await db.exec('CREATE TEMP TABLE s AS SELECT 1 AS n; CREATE TEMP VIEW v AS SELECT * FROM s');
    await other.exec("CREATE TABLE s AS SELECT 'lasting' AS n");
    await db.exec('BEGIN; DELETE FROM s; ROLLBACK; ALTER TABLE s ADD m INTEGER DEFAULT 2');
    await db.transaction((tx) => tx.exec('INSERT INTO t SELECT m FROM s; UPDATE s SET n = 7'));
    expect([await values(db, 'v'), await values(other, 's')]).toEqual([[7], ['lasting']]);
    expect(await codeOf(values(other, 'v'))).toBe('UNDEFINED_TABLE');
    await db.exec('CHECKPOINT');
    await db.close();
    const again = await open(join(folder, 'a.db'));
    expect([await values(again, 's'), await values(again)]).toEqual([['lasting'], [2]]);
    expect(await codeOf(values(again, 'v'))).toBe('UNDEFINED_TABLE');
  }));

test('a temporary table is never taken for the stored one that it hides', async () => {
  const db = await open();
  const other = await db.connect();
  await db.exec(
    'CREATE TEMP TABLE p (x INTEGER) ON COMMIT PRESERVE ROWS; CREATE TEMP TABLE grandchild (x INTEGER); CREATE VIEW own AS FROM p',
  );
  await other.exec(`CREATE TABLE p (id INTEGER PRIMARY KEY); CREATE VIEW v AS FROM p;
    CREATE TABLE child (id INTEGER PRIMARY KEY REFERENCES p); CREATE TABLE grandchild (id INTEGER REFERENCES child ON DELETE CASCADE);
    INSERT INTO p VALUES (1), (2); INSERT INTO child VALUES (1); INSERT INTO grandchild VALUES (1)`);
  expect(await codeOf(values(other, 'own'))).toBe('UNDEFINED_TABLE');
  for (const sql of ['FROM v', 'INSERT INTO child VALUES (2)', 'DELETE FROM child', 'DROP TABLE child'])
    await expect(db.exec(sql)).rejects.toThrow('hides');
  await db.exec('INSERT INTO t VALUES (1); DELETE FROM p; DROP TABLE p, grandchild CASCADE; DELETE FROM child');
  expect([await values(db, 'v'), await values(db, 'grandchild')]).toEqual([[1, 2], []]);
  expect(await codeOf(db.exec('INSERT INTO child VALUES (3)'))).toBe('CONSTRAINT_VIOLATION');
});

test('closing the database waits for a running function, and closes the other connections', async () => {
  const db = await open();
  const [idle, disposed] = [await db.connect(), await db.connect()];
  await disposed[Symbol.asyncDispose]();
  const running = db.transaction((tx) => sleep(20).then(() => tx.exec('INSERT INTO t VALUES (1)')));
  const begun = idle.exec('BEGIN; DROP TABLE t');
  await db.close();
  expect(await Promise.all([running, begun, values(idle), values(disposed)].map(codeOf))).toEqual([
    'done',
    'done',
    'CLOSED',
    'CLOSED',
  ]);
});

test('closing from inside a function rolls that back', async () => {
  const db = await open();
  expect(await codeOf(db.transaction(() => db.close()))).toBe('CLOSED');
});

test.for([undefined, 'a.db'])('a backup of %s holds one snapshot, while writes go on', (name) =>
  withFolder(async (folder) => {
    const db = await open(name && join(folder, name), { memoryLimit: 2 ** 24 });
    await db.exec(`CREATE TABLE big AS SELECT i, 'text ' || i % 50 AS s FROM generate_series(1, 200000) s(i);
      DELETE FROM big WHERE i % 9 = 0; CREATE VIEW total AS SELECT sum(i), max(s) FROM big; CREATE TEMP TABLE scratch (n INTEGER)`);
    const [before, path] = [await values(db, 'total'), join(folder, 'copy.db')];
    await Promise.all([
      db.exec('INSERT INTO t VALUES (1)'),
      db.backup(path),
      db.exec('DELETE FROM big; CHECKPOINT; INSERT INTO t VALUES (2)'),
    ]);
    await expect(db.backup(path)).rejects.toThrow('it is a Sinter database');
    expect(await codeOf(db.backup(join(folder, 'none.db'), { signal: AbortSignal.abort() }))).toBe('CANCELLED');
    await expect(stat(join(folder, 'none.db'))).rejects.toThrow('ENOENT');
    const copy = await open(path);
    await copy.exec('INSERT INTO t VALUES (3); CHECKPOINT');
    expect([await values(copy, 'total'), await values(copy), await codeOf(values(copy, 'scratch'))]).toEqual([
      before,
      [1, 3],
      'UNDEFINED_TABLE',
    ]);
  }),
);

test("a script's statements share its parameters", async () => {
  const db = await open();
  await db.exec('INSERT INTO t VALUES ($1); SELECT 1; INSERT INTO t VALUES ($2), ($1)', [1, 2], { mode: 'compiled' });
  expect(await values(db)).toEqual([1, 1, 2]);
  await expect(db.exec('DELETE FROM t; SELECT $1', [1, 2])).rejects.toThrow('takes 1 parameters');
});
