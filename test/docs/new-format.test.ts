import { symlink, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { build, type Plugin } from 'rolldown';
import { expect, test } from 'vitest';
import { code } from '../../build/node.ts';
import type * as Sinter from '../../runtime/index.ts';
import { withFolder } from '../support/folder.ts';
import { MODES, rowsOf } from '../support/modes.ts';
import { examplesOf } from './examples.ts';

/** Does what the manual tells its reader to do: adds an entry to the table of formats. */
const adding = (entry: string): Plugin => ({
  name: 'new-format',
  transform: {
    filter: { id: /ir[\\/]formats[\\/]schemes\.ts$/ },
    handler: (source) => source.replace('} as const satisfies', (end) => entry + end),
  },
});

const READINGS = `
  SELECT i, CASE WHEN i % 1000 = 7 THEN 0.1::DOUBLE PRECISION ELSE sqrt(i)::REAL END AS x
  FROM generate_series(1, 5000) s(i)`;

const QUERY = 'SELECT i, x FROM readings WHERE x < 9 OR i % 97 = 0 ORDER BY i';

test('the format that the manual adds is chosen, named, transformed to, and scanned', () =>
  withFolder(async (folder) => {
    const entries = examplesOf('docs/compression.md').filter(({ label }) => label === 'ts format');
    await symlink(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
    const output = { ...code.output, dir: join(folder, 'node'), sourcemap: false };
    await writeFile(join(folder, 'package.json'), '{ "type": "module" }');
    await build({ ...code, plugins: [code.plugins, entries.map((entry) => adding(entry.code))], output });
    const { Database }: typeof Sinter = await import(join(folder, 'node/index.js'));
    const db = await Database.open(undefined, { threads: 1 });
    const format = async () => (await rowsOf(db, "SELECT format FROM sinter_storage('readings')"))[1][0];
    await db.exec(`CREATE TABLE readings AS ${READINGS}`);
    expect(await format()).toMatch(/^pfloat32\(plain, /);

    const right = await rowsOf(db, `WITH readings AS (${READINGS}) ${QUERY}`);
    for (const compression of ['rle(pfloat32)', 'pfloat32']) {
      await db.exec(`ALTER TABLE readings ALTER x SET COMPRESSION "${compression}"`);
      expect(await format()).toContain(compression.replace(')', ''));
      for (const mode of MODES) expect((await db.query(QUERY, [], { mode })).rows()).toEqual(right);
    }
    await db.close();
  }));
