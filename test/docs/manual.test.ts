import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { useInstalledPackage } from '../support/installed.ts';
import { examplesOf, patternOf } from './examples.ts';
import { RUNNERS } from './runners.ts';
import { writeSamples } from './samples.ts';

const PAGES = ['.', 'docs'].flatMap((folder) =>
  readdirSync(folder).flatMap((name) => (name.endsWith('.md') ? [join(folder, name)] : [])),
);

const installed = useInstalledPackage();

const anchorsOf = (page: string): string[] =>
  [...readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

describe.for(PAGES)('%s', (page) => {
  let folder: string;

  beforeAll(async () => {
    folder = await mkdtemp(join(installed.folder, 'page-'));
    await writeSamples(folder);
  });

  for (const { label, code, place } of examplesOf(page)) {
    const source = /\bfrom=(\S+)/.exec(label)?.[1];
    if (source) {
      test(`${place} stands in ${source}`, () => expect(readFileSync(source, 'utf8')).toMatch(RegExp(patternOf(code))));
    } else if (label in RUNNERS) {
      test(`${place} runs`, () => RUNNERS[label](code, { folder, packageFolder: installed.folder }));
    }
  }

  test('its links lead somewhere', () => {
    const prose = readFileSync(page, 'utf8').replace(/(`+).*?\1/gs, '');
    const broken = [...prose.matchAll(/\]\((?!\w+:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return !existsSync(target) || (anchor !== '' && !anchorsOf(target).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});
