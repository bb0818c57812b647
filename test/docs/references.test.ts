import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { describe, expect, test } from 'vitest';
import { examplesOf, PAGES, patternOf } from './examples.ts';
import { RUNNERS } from './runners.ts';

const PACKAGE = JSON.parse(readFileSync('package.json', 'utf8'));

/** What `npm pack` takes of the manual, and of whatever it may link to. */
const SHIPPED: readonly string[] = ['README.md', 'LICENSE', ...PACKAGE.files];

/** Fences for what is printed or drawn, and not typed. */
const NOT_CODE = ['text', 'wat', 'json'];

/** Fences that one test runs for one page. */
const RUN_ELSEWHERE: Readonly<Record<string, string>> = { 'ts browser': 'browser.md', 'ts format': 'compression.md' };

const TESTS = readdirSync('test', { recursive: true }).map((name) => `test/${name}`.replaceAll(sep, '/'));

/** A path from the root of the repository, in backticks. */
const SOURCE_PATH =
  /(?<=`)(?:\.ci|bench|build|cli|codegen|frontend|ir|playground|runtime|ssb|storage|test)\/[\w./-]*(?=`)/g;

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

  test('the scripts, tests and sources that it names exist', () => {
    const text = readFileSync(page, 'utf8');
    const named = (pattern: RegExp): string[] => text.match(pattern) ?? [];
    expect([
      ...named(/(?<=npm run )[\w:-]+|(?<=npm )(?:start|test)\b/g).filter(
        (name) => !Object.hasOwn(PACKAGE.scripts, name),
      ),
      ...named(/(?<=npx vitest run )[\w./-]+/g).filter((filter) => !TESTS.some((path) => path.includes(filter))),
      ...named(SOURCE_PATH).filter((path) => !existsSync(path)),
    ]).toEqual([]);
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
