import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { withFolder } from '../support/folder.ts';
import { sinter } from './sinter.ts';

const TOTALS = ['query', 'SELECT count(*), sum(lo_revenue) FROM lineorder', '--format', 'csv'];

test('writes files that load as the tables of --ssb, gzipped or not', () =>
  withFolder(async (parent) => {
    const folder = join(parent, "it's new");
    const run = await sinter('ssb', 'generate', '--sf', '0.002', '--out', folder);
    expect(run).toEqual({ status: 0, stdout: '', stderr: expect.stringContaining('Generating lineorder') });
    expect(await readdir(folder)).toEqual(['customer.tbl', 'date.tbl', 'lineorder.tbl', 'part.tbl', 'supplier.tbl']);

    const { stdout } = await sinter(...TOTALS, '--ssb', '0.002');
    expect(stdout).toMatch(/^count,sum\n1\d{4},\d+\n$/);
    expect(await sinter(...TOTALS, '--ssb-data', folder)).toMatchObject({ stdout });

    const facts = join(folder, 'lineorder.tbl');
    await writeFile(`${facts}.gz`, gzipSync(await readFile(facts)));
    await rm(facts);
    expect(await sinter(...TOTALS, '--ssb-data', folder)).toMatchObject({ stdout });
  }));
