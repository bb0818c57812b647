import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { examplesOf, PAGES, patternOf } from './examples.ts';

const anchorsOf = (page: string): string[] =>
  [...readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

describe.for(PAGES)('%s', (page) => {
  for (const { label, code, place } of examplesOf(page)) {
    const source = /\bfrom=(\S+)/.exec(label)?.[1];
    if (source)
      test(`${place} stands in ${source}`, () => expect(readFileSync(source, 'utf8')).toMatch(RegExp(patternOf(code))));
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
