// Installs the tools unless they are there. This is no line in package.json, since shells differ in how they drop output.
import { spawnSync } from 'node:child_process';

const run = (command, stdio) => spawnSync(command, { shell: true, stdio }).status ?? 1;

if (run('npm ls --include=dev', 'ignore') !== 0) {
  process.exitCode = run('npm ci --include=dev --ignore-scripts --no-audit --no-fund', 'inherit');
}
