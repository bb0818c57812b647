import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { noticesFor } from '../../build/notices.ts';
import { withFolder } from '../support/folder.ts';

// consumer/check.js holds the shipped file against the source maps of the real builds.

test.each([
  ['libpg-query/wasm/index.js', ['Dan Lynch', 'Lukas Fittl', 'PostgreSQL Global Development Group', 'Emscripten']],
  ['hyparquet-compressors/src/brotli.js', ['Devon Govett', 'the Brotli Authors']],
  ['@hpcc-js/wasm-zstd/dist/index.js', ['Zstandard, in @hpcc-js/wasm-zstd', 'Meta Platforms', 'Arjun Barrett']],
  ['hyparquet-writer/src/snappy.js', ['Zhipeng Jia']],
  ['@uwdata/flechette/src/index.js', [readFileSync('node_modules/@uwdata/flechette/LICENSE', 'utf8').trim()]],
])('the notices for %s name those whose work is in it', (module, owners) => {
  const notices = noticesFor([resolve('runtime/index.ts'), resolve('node_modules', module)]);
  for (const owner of owners) expect(notices).toContain(owner);
  expect(notices).not.toContain('Microsoft');
});

test('the build fails if a bundled package ships no licence', () =>
  withFolder(async (folder) => {
    const bare = join(folder, 'node_modules/bare');
    mkdirSync(bare, { recursive: true });
    writeFileSync(join(bare, 'package.json'), '{ "name": "bare" }');
    expect(() => noticesFor([join(bare, 'index.js')])).toThrow('bare is bundled, but ships no licence');
  }));
