import { randomUUID } from 'node:crypto';
import { chmod, copyFile, mkdir, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { build, type Plugin } from 'rolldown';
import { afterAll, beforeAll } from 'vitest';
import { code } from '../../build/node.ts';
import { toolCode } from '../../build/tools.ts';

/** A folder in which other processes can run `sinter` and import `sinterdb`. */
export interface Installed {
  readonly folder: string;
  readonly command: string;
}

/** Builds the package's code for the tests of one file, with any more plugins. */
export function useInstalledPackage(...plugins: Plugin[]): Installed {
  const folder = join(tmpdir(), `sinter-package-${randomUUID()}`);
  const command = join(folder, 'sinter');
  beforeAll(async () => {
    await mkdir(folder);
    await copyFile('package.json', join(folder, 'package.json'));
    await symlink(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
    await build({
      ...code,
      plugins: [code.plugins, plugins],
      output: { ...code.output, dir: join(folder, 'dist/node') },
    });
    for (const tool of toolCode) await build({ ...tool, output: { ...tool.output, dir: join(folder, 'dist/tools') } });
    await symlink('dist/node/cli.js', command);
    await chmod(command, 0o755);
  });
  afterAll(() => rm(folder, { recursive: true }));
  return { folder, command };
}
