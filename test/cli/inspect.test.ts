import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withFolder } from '../support/folder.ts';
import { sinter } from './sinter.ts';

test('inspect sums up each column of a table', async () => {
  const { status, stdout } = await sinter('inspect', '--ssb', '0.001', '--format', 'json', 'DATE');
  const columns = JSON.parse(stdout);
  expect([status, columns.length]).toEqual([0, 17]);
  expect(columns).toContainEqual(
    expect.objectContaining({ table_name: 'date', column_name: 'd_dayofweek', format: 'dict(bitpack)' }),
  );
  expect(columns).toContainEqual(expect.objectContaining({ column_name: 'd_year', rows: 2557 }));
});

test('inspect takes all tables unless one is named, which must exist', async () => {
  expect((await sinter('inspect', '--ssb', '0.001')).stdout).toMatch(/c_custkey.*lo_revenue.*s_phone/s);
  expect(await sinter('inspect', 'absent')).toMatchObject({ status: 1, stderr: expect.stringContaining('"absent"') });
});

test('inspect does not create the file that it is asked about', () =>
  withFolder(async (folder) => {
    expect(await sinter('inspect', '--db', join(folder, 'misspelt.sinter'))).toMatchObject({ status: 1 });
    expect(await readdir(folder)).toEqual([]);
  }));
