import { linkSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { Database, type OpenOptions } from '../../runtime/index.ts';
import { FileSession } from '../storage/internal/file/session.ts';
import { SimulatedFile } from '../storage/internal/file/simulated-file.ts';
import { withFolder } from '../support/folder.ts';

const testWithPath = (title: string, body: (path: string) => Promise<void>) =>
  test(title, () => withFolder((folder) => body(join(folder, 'data.sinter'))));

/** Opens the file, runs a script, and closes it. Returns the rows of the last statement. */
async function visit(path: string, script: string, options?: OpenOptions): Promise<unknown[][]> {
  const db = await Database.open(path, options);
  let rows: unknown[][] = [];
  try {
    for await (const result of db.script(script)) rows = result.rows();
    return rows;
  } finally {
    await db.close();
  }
}

const noise = (rows: number) => `SELECT i, random() AS r FROM generate_series(1, ${rows}) s(i)`;

testWithPath('rows, constraints, defaults and views outlast closing; an open transaction does not', async (path) => {
  await visit(path, `CREATE TABLE "Tÿ" (k INTEGER PRIMARY KEY, d VARCHAR DEFAULT 'é'); CREATE VIEW v AS TABLE "Tÿ"`);
  await visit(path, 'INSERT INTO tÿ (k) VALUES (1); BEGIN; INSERT INTO tÿ (k) VALUES (2)');
  await expect(visit(path, 'INSERT INTO tÿ (k) VALUES (1)')).rejects.toMatchObject({ code: 'CONSTRAINT_VIOLATION' });
  expect(await visit(path, 'SELECT * FROM v')).toEqual([[1, 'é']]);
  expect(readdirSync(dirname(path))).toEqual(['data.sinter']);
});

testWithPath('a second writer is refused under any name, until the first has closed', async (path) => {
  const first = await Database.open(path);
  linkSync(path, `${path}.link`);
  for (const name of [path, `${path}.link`]) {
    await expect(Database.open(name)).rejects.toMatchObject({
      code: 'LOCKED',
      message: expect.stringContaining('another writer'),
    });
  }
  await first.close();
  expect(await visit(path, 'SELECT 1')).toEqual([[1]]);
});

test('a writer that the lock did not keep out is stopped before it does harm', async () => {
  const file = new SimulatedFile();
  const first = new FileSession(file);
  await first.run('CREATE TABLE t AS SELECT 1 AS x');
  await new FileSession(file).run('INSERT INTO t VALUES (2)');
  await expect(first.run('INSERT INTO t VALUES (3)')).rejects.toMatchObject({ code: 'LOCKED' });
  expect(await new FileSession(file).run('SELECT x FROM t')).toEqual([[1], [2]]);
});

testWithPath('reading leaves the file as it is, and read-only refuses to write or create it', async (path) => {
  await expect(Database.open(path, { readOnly: true })).rejects.toThrow('no such file');
  await visit(path, 'CREATE TABLE t AS SELECT 1 AS x');
  const before = readFileSync(path);
  for (const sql of ['DELETE FROM t', 'CHECKPOINT']) {
    await expect(visit(path, sql, { readOnly: true })).rejects.toMatchObject({ code: 'READ_ONLY' });
  }
  for (const readOnly of [true, false]) await visit(path, 'BEGIN; SELECT * FROM t; COMMIT', { readOnly });
  expect(readFileSync(path).equals(before)).toBe(true);
});

testWithPath('temporary tables and views do not outlast the connection', async (path) => {
  for (const sql of ['TABLE t (x INTEGER)', 'TABLE t AS SELECT 1', 'VIEW v AS SELECT 1']) {
    await visit(path, `CREATE TEMP ${sql}`);
    expect(await visit(path, 'SHOW TABLES')).toEqual([]);
  }
});

testWithPath('what is not a database is refused, and left alone', async (path) => {
  writeFileSync(path, 'a,b\n1,2\n');
  for (const _ of [1, 2]) await expect(Database.open(path)).rejects.toThrow('is not a Sinter database file');
  expect(readFileSync(path, 'utf8')).toBe('a,b\n1,2\n');
  await expect(Database.open(dirname(path))).rejects.toThrow('it is a directory');
  await expect(Database.open('')).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
});

testWithPath('space is used again, and CHECKPOINT gives it back', async (path) => {
  await visit(path, `CREATE TABLE t AS ${noise(150_000)}`);
  const { size } = statSync(path);
  await visit(path, 'UPDATE t SET r = 1 - r;'.repeat(5));
  expect(statSync(path).size).toBeLessThan(2.5 * size);
  const sum = 'SELECT count(*), min(r), max(r) FROM t WHERE i % 10 = 0';
  const before = await visit(path, sum);
  await visit(path, 'DELETE FROM t WHERE i % 10 > 0; CHECKPOINT');
  expect([statSync(path).size < 0.3 * size, await visit(path, sum)]).toEqual([true, before]);
});
