import { randomUUID } from 'node:crypto';
import { chmod, copyFile, mkdir, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { build } from 'rolldown';
import { afterAll, beforeAll } from 'vitest';

/** A folder in which other processes can run `sinter` and import `sinterdb`. */
export interface Installed {
  readonly folder: string;
  readonly command: string;
}

/** Builds the package for the tests of one file. Rolldown only strips the types, in a tenth of the time of `tsc`. */
export function useInstalledPackage(): Installed {
  const folder = join(tmpdir(), `sinter-package-${randomUUID()}`);
  const command = join(folder, 'sinter');
  beforeAll(async () => {
    await mkdir(folder);
    await copyFile('package.json', join(folder, 'package.json'));
    await symlink(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
    await build({
      input: ['cli/main.ts', 'runtime/index.ts', 'runtime/platform/node-worker.ts'].map((path) => resolve(path)),
      external: /^[\w@]/,
      platform: 'node',
      output: { dir: join(folder, 'dist'), preserveModules: true, preserveModulesRoot: '.' },
    });
    await symlink('dist/cli/main.js', command);
    await chmod(command, 0o755);
  });
  afterAll(() => rm(folder, { recursive: true }));
  return { folder, command };
}
