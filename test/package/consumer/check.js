// .ci/installs copies this folder to where the package is installed, and runs this file there.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { runWorkload } from './run.js';
import { QUERY, RUNS, SETUP } from './workload.js';

const shipped = (folder) => readdirSync(`node_modules/sinterdb/${folder}`).filter((name) => name !== 'node_modules');
const textOf = (file) => readFileSync(`node_modules/sinterdb/${file}`, 'utf8');
assert.deepEqual(shipped('.').sort(), ['LICENSE', 'README.md', 'dist', 'docs', 'package.json']);
assert.deepEqual(shipped('dist').sort(), ['browser', 'node', 'playground', 'tools', 'types']);

const notices = textOf('dist/node/NOTICES.txt');
const bundled = new Set([
  'binaryen',
  'typescript',
  '@codemirror/view',
  'libpg_query',
  'PostgreSQL',
  'Brotli',
  'Zstandard',
]);
for (const folder of ['dist/node', 'dist/browser', 'dist/playground']) {
  assert.equal(textOf(`${folder}/NOTICES.txt`), notices);
  for (const map of shipped(folder).filter((name) => name.endsWith('.map'))) {
    for (const source of JSON.parse(textOf(`${folder}/${map}`)).sources) {
      const name = /.*node_modules\/((@[^/]+\/)?[^/]+)/.exec(source)?.[1];
      if (name) bundled.add(name);
    }
  }
}
assert.ok(bundled.has('commander'), 'the source maps name no package');
for (const name of bundled) assert.match(notices, new RegExp(`=\n${name},? `), `${name} has no notice`);

const flags = ['--mode', 'compiled', '--threads', '3', '--format', 'ndjson'];
runWorkload('node_modules/.bin/sinter', 'query', ...flags, SETUP + QUERY.repeat(RUNS));
runWorkload('node', 'library.js');
assert.equal(execFileSync('node_modules/.bin/sinter', flags, { input: 'SELECT 1 AS a' }).toString(), '{"a":1}\n');
