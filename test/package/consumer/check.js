// .ci/installs copies this folder to where the package is installed, and runs this file there.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { QUERY, SETUP, TOTALS } from './workload.js';

const shipped = (folder) => readdirSync(`node_modules/sinterdb/${folder}`).filter((name) => name !== 'node_modules');
assert.deepEqual(shipped('.').sort(), ['LICENSE', 'README.md', 'dist', 'package.json']);
assert.deepEqual(shipped('dist').sort(), ['browser', 'node', 'playground', 'types']);
assert.ok(shipped('dist/node').includes('cli.js.map'));

/** Runs a program, and checks that one of its worker threads ran generated code. */
function outputOnThreads(program, ...args) {
  rmSync('worker-ran', { force: true });
  const env = { ...process.env, NODE_OPTIONS: '--require ./watch-workers.cjs' };
  const output = execFileSync(program, args, { env, encoding: 'utf8' });
  assert.ok(existsSync('worker-ran'), `${program} ran no compiled code on a worker thread`);
  return output;
}

// The main thread does not wait for a worker to start, so one query could end before any had joined it.
const RUNS = 100;
const expected = TOTALS.map((row) => `${JSON.stringify(row)}\n`)
  .join('')
  .repeat(RUNS);

const script = SETUP + QUERY.repeat(RUNS);
const flags = ['--mode', 'compiled', '--threads', '3', '--format', 'ndjson'];
assert.equal(outputOnThreads('node_modules/.bin/sinter', 'query', ...flags, script), expected);
assert.equal(outputOnThreads('node', 'library.js', String(RUNS)), expected);
assert.equal(execFileSync('node_modules/.bin/sinter', flags, { input: 'SELECT 1 AS a' }).toString(), '{"a":1}\n');
