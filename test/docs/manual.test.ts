import { mkdtemp, symlink } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { beforeAll, describe, test } from 'vitest';
import { useInstalledPackage } from '../support/installed.ts';
import { examplesOf, PAGES } from './examples.ts';
import { RUNNERS } from './runners.ts';
import { writeSamples } from './samples.ts';

const installed = useInstalledPackage();

const runnableIn = (page: string) => examplesOf(page).filter(({ label }) => label in RUNNERS);

describe.for(PAGES.filter((page) => runnableIn(page).length > 0))('%s', (page) => {
  let folder: string;

  beforeAll(async () => {
    folder = await mkdtemp(join(installed.folder, 'page-'));
    await writeSamples(folder);
    // The tutorial starts in a clone.
    if (page.endsWith('tutorial.md')) await symlink(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
  });

  for (const { label, code, place } of runnableIn(page))
    test(`${place} runs`, () => RUNNERS[label](code, { folder, packageFolder: installed.folder }));
});
