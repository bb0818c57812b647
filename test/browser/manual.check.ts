import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { buildApp } from '../../bench/browser/app.ts';
import { STRICT_POLICY, serveFolders } from '../../cli/static-server.ts';
import { examplesOf } from '../docs/examples.ts';
import { writeSamples } from '../docs/samples.ts';
import { useChromium } from './fixture.ts';

declare global {
  /** Runs the manual's examples, and gives the size of the file that the last one writes. */
  function runExamples(): Promise<number>;
}

const IMPORT = /^import .*$/gm;

const chromium = useChromium();

test("the manual's examples run in a page, one after another", async () => {
  const { folder } = chromium;
  const codes = examplesOf('docs/browser.md').flatMap(({ label, code }) => (label === 'ts browser' ? [code] : []));
  // Each block lies within the one before, so it sees that one's names and may declare them again.
  const body = codes.reduceRight((inner, code) => `{ ${code.replace(IMPORT, '')} ${inner} }`, 'return file.size;');
  const script = `${codes.join('').match(IMPORT)?.join('\n')}\nglobalThis.runExamples = async () => ${body};`;
  const server = await serveFolders({ '/': await buildApp(join(folder, 'app'), script) }, 0, STRICT_POLICY);
  onTestFinished(() => server.close());
  await writeSamples(folder);

  const page = await chromium.visit(server.url);
  await page.route('**/trips.parquet', (route) => route.fulfill({ path: join(folder, 'trips.parquet') }));
  await page.setInputFiles('input', join(folder, 'sales.csv'));
  const shown = page.waitForEvent('console', (message) => message.type() === 'table');
  expect(await page.evaluate(() => runExamples())).toBeGreaterThan(0);
  const rows = await (await shown).args()[0].jsonValue();
  expect(Object.fromEntries(rows.map(Object.values))).toEqual({ north: 165, south: 80 });
});
