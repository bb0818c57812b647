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
