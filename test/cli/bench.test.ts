import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SSB_QUERIES } from '../../ssb/queries.ts';
import { withFolder } from '../support/folder.ts';
import { sinter } from './sinter.ts';

const FIGURES = ['compile_ms', 'first_run_ms', 'compiled_ms', 'interpreted_ms', 'ratio'];

test('times the 13 queries of the Star Schema Benchmark', async () => {
  const { stdout, stderr } = await sinter('bench', '--ssb', '0.002', '--runs', '1', '--format', 'json');
  const figures = Object.fromEntries(FIGURES.map((name) => [name, expect.any(Number)]));
  expect(stderr).toContain('Both modes agree');
  expect(JSON.parse(stdout)).toEqual(
    Object.keys(SSB_QUERIES).map((query) => ({ query, rows: expect.any(Number), ...figures })),
  );
});

test('times any query', async () => {
  const { stdout } = await sinter('bench', 'SELECT * FROM generate_series(1, 7)', '--runs', '1', '--format', 'csv');
  expect(stdout).toMatch(new RegExp(`^query,rows,${FIGURES}\nquery,7(,[\\d.]+){5}\n$`));
});

test('refuses a statement that is no query', async () => {
  expect(await sinter('bench', 'CREATE TABLE t (x INT)')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('only a query'),
  });
});

test('runs no statement that writes', () =>
  withFolder(async (folder) => {
    const db = ['--db', join(folder, 'kept.sinter')];
    await sinter('query', ...db, 'CREATE TABLE t AS SELECT 1 AS x');
    for (const sql of ['DELETE FROM t', 'WITH gone AS (DELETE FROM t RETURNING x) SELECT count(*) FROM gone'])
      expect((await sinter('bench', ...db, sql)).stderr).toContain('only a query that changes nothing');
    expect((await sinter('query', ...db, '--format', 'csv', 'FROM t')).stdout).toBe('x\n1\n');
  }));

const timed = async (...args: string[]) =>
  JSON.parse((await sinter('bench', '--runs', '1', '--format', 'json', ...args)).stdout);

test('compares queries, from the arguments and from a file', () =>
  withFolder(async (folder) => {
    await writeFile(join(folder, 'q.sql'), "-- two rows\nVALUES (';'), ('b');\n");
    expect(await timed('SELECT 1', '-f', join(folder, 'q.sql'))).toMatchObject([
      { query: 'query 1', rows: 1, relative: 1 },
      { query: 'query 2', rows: 2, relative: expect.any(Number) },
    ]);
  }));

test('compares settings', async () => {
  expect(await timed('SELECT 1', '--set', 'threads=1', '--set', 'bloom_filters=on,off')).toMatchObject([
    { threads: '1', bloom_filters: 'on', relative: 1 },
    { threads: '1', bloom_filters: 'off', relative: expect.any(Number) },
  ]);
  expect(await sinter('bench', 'SHOW threads', '--runs', '1', '--set', 'threads=1,2')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('gives other rows with threads=2'),
  });
});

test.for(['threads', 'threads=1,many', 'nothing=1', 'mode=auto'])('refuses --set %s', async (setting) => {
  expect(await sinter('bench', 'SELECT 1', '--set', setting)).toMatchObject({ status: 2, stdout: '' });
});
