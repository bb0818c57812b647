import { expect, test } from 'vitest';
import { SSB_QUERIES } from '../../ssb/queries.ts';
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
