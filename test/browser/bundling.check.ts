import { basename, join } from 'node:path';
import { createServer } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { buildApp, createApp, SINTER_SCRIPT } from '../../bench/browser/app.ts';
import { firstAnswer } from '../../bench/browser/first-answer.ts';
import { useChromium } from './fixture.ts';

const chromium = useChromium();

test('a first answer takes at most 1 MB, and neither Binaryen nor TypeScript', async () => {
  const site = await buildApp(join(chromium.folder, 'built'), SINTER_SCRIPT);
  const { files, gzippedBytes } = await firstAnswer(chromium.browser, site, 'sinter', 1);
  const names = files.map((file) => /^[a-z]+/.exec(basename(file))?.[0]);
  expect(names).toEqual(['index', 'index', 'engine', 'libpg']);
  expect(gzippedBytes).toBeLessThan(1_000_000);
});

test("queries compile under Vite's development server", async () => {
  const root = join(chromium.folder, 'served');
  await createApp(root, SINTER_SCRIPT);
  const vite = await createServer({
    root,
    configFile: false,
    logLevel: 'error',
    server: { host: '127.0.0.1', port: 0 },
  });
  onTestFinished(() => vite.close());
  const page = await chromium.visit((await vite.listen()).resolvedUrls?.local[0] ?? '');
  const rows = await page.evaluate(async () => {
    const db = await sinter.Database.open();
    return (
      await db.query('SELECT sum(n) FROM generate_series(1, 100) AS numbers(n)', [], { mode: 'compiled' })
    ).rows();
  });
  expect(rows).toEqual([[5050]]);
});
