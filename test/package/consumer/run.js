// As a script, this runs its arguments as a command.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { RUNS, TOTALS } from './workload.js';

const WATCHER = fileURLToPath(new URL('watch-workers.cjs', import.meta.url));
const ROWS = TOTALS.map((row) => `${JSON.stringify(row)}\n`).join('');

/** Runs a program, and checks that it prints the workload's rows and that a worker thread ran generated code. */
export function runWorkload(program, ...args) {
  rmSync('worker-ran', { force: true });
  const env = { ...process.env, NODE_OPTIONS: `--require ${WATCHER}` };
  assert.equal(execFileSync(program, args, { env, encoding: 'utf8' }), ROWS.repeat(RUNS));
  assert.ok(existsSync('worker-ran'), `${program} ran no compiled code on a worker thread`);
}

if (process.argv.length > 2) runWorkload(...process.argv.slice(2));
