import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SSB_QUERIES } from '../../ssb/queries.ts';
import { withFolder } from '../support/folder.ts';
import { sinter } from './sinter.ts';

const dump = (...options: string[]) => sinter('dump', SSB_QUERIES['q1.1'], '--ssb', '0.002', ...options);

test('shows WAT with named functions and locals, and the format of each column that it decodes', async () => {
  const { stdout } = await dump();
  expect(stdout).toContain('(module');
  expect(stdout).toMatch(/lo_discount.*bitpack/);
  expect(stdout).not.toMatch(/\((func|local|param) \$\d/);
});

test.for(['plan', 'ir'])('shows the %s', async (format) => {
  expect(await dump('--format', format)).toMatchObject({ status: 0, stdout: expect.stringMatching(/scan lineorder/i) });
});

test('writes a valid module', () =>
  withFolder(async (folder) => {
    const path = join(folder, 'query.wasm');
    expect(await dump('--format', 'wasm', '-o', path)).toMatchObject({ status: 0, stdout: '' });
    expect(WebAssembly.validate(new Uint8Array(await readFile(path)))).toBe(true);
  }));

test('points at a fault in the query', async () => {
  const run = await sinter('dump', 'SELECT * FROM nowhere');
  expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining(`FROM nowhere\n${' '.repeat(22)}^`) });
});

test('the summary has the plan, the formats, and the sizes of loops, which add up to the code', async () => {
  const { stdout } = await dump('--format', 'summary');
  expect(stdout).toMatch(/^plan\n {2}result .*\n\npipeline 1\n/s);
  expect(stdout).toMatch(/variant 1, for 1 of 1 row groups\n(.*\n)* {4}lo_discount: bitpack:4\n/);
  expect(stdout).toMatch(/^ +[1-9]\d* +[1-9]\d* +each_lo_discount\S* \(\d+ \w+\.\w+/m);
  expect(stdout.split('\n').length).toBeLessThan(100);

  const rows = [...(await dump('--format', 'summary', '--pipeline', '2')).stdout.matchAll(/^ +(\d+) +(\d+) /gm)];
  const code = (await dump('--pipeline', '2')).stdout.replace(/^;;.*|"[^"]*"/gm, '');
  const total = (column: number) => rows.reduce((sum, row) => sum + Number(row[column]), 0);
  expect(total(1)).toBe(code.match(/^ +\((?!func |local |then$|else$)/gm)?.length);
  expect(total(2)).toBe(code.match(/\((v128|\w+x\d+)\./g)?.length);
});

test('shows one pipeline', async () => {
  const { stdout } = await dump('--pipeline', '1');
  expect(stdout.match(/^;; pipeline \d/gm)).toEqual([';; pipeline 1']);
  expect(stdout).toContain('(func $date->');
  expect(stdout).not.toContain('lo_discount');
  expect((await dump('--format', 'ir', '--pipeline', '2')).stdout).toMatch(/^pipeline 2\n( .*\n)+$/);
  expect(await dump('--pipeline', '9')).toMatchObject({ status: 2, stderr: expect.stringContaining('no pipeline 9') });
  expect(await dump('--format', 'plan', '--pipeline', '1')).toMatchObject({ status: 2 });
});
