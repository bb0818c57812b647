import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { describe, expect, test } from 'vitest';
import { examplesOf, PAGES, patternOf } from './examples.ts';
import { RUNNERS } from './runners.ts';

/** What `npm pack` takes of the manual, and of whatever it may link to. */
const SHIPPED: readonly string[] = ['README.md', 'LICENSE', ...JSON.parse(readFileSync('package.json', 'utf8')).files];

/** Fences for what is printed or drawn, and not typed. */
const NOT_CODE = ['text', 'wat', 'json'];

/** Fences that one test runs for one page. */
const RUN_ELSEWHERE: Readonly<Record<string, string>> = { 'ts browser': 'browser.md', 'ts format': 'compression.md' };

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

  test('each of its examples is run, or stands in the source', () => {
    const isChecked = (label: string) =>
      label in RUNNERS || NOT_CODE.includes(label) || /\bfrom=/.test(label) || RUN_ELSEWHERE[label] === basename(page);
    expect(examplesOf(page).flatMap(({ label, place }) => (isChecked(label) ? [] : [`${place}: ${label}`]))).toEqual(
      [],
    );
  });

  test('its links lead somewhere, in the package too', () => {
    const prose = readFileSync(page, 'utf8').replace(/(`+).*?\1/gs, '');
    const broken = [...prose.matchAll(/\]\((?!\w+:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      const isShipped = SHIPPED.includes(target.split(sep)[0]);
      return !isShipped || !existsSync(target) || (anchor !== '' && !anchorsOf(target).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});
