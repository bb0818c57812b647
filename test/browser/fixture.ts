import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchChromium } from '../../bench/browser/chromium.ts';

/** Gives the checks of one file a browser and an empty folder. */
export function useChromium() {
  const fixture = { browser: undefined as unknown as Browser, folder: '', visit };
  beforeAll(async () => {
    fixture.browser = await launchChromium();
    fixture.folder = await mkdtemp(join(tmpdir(), 'sinter-browser-'));
  });
  afterAll(async () => {
    await fixture.browser.close();
    await rm(fixture.folder, { recursive: true });
  });

  /** Opens a page with empty storage. Whatever it leaves uncaught, or logs as an error, fails the check. */
  async function visit(url: string): Promise<Page> {
    const context = await fixture.browser.newContext({ viewport: { width: 1440, height: 900 } });
    const errors: string[] = [];
    context.setDefaultTimeout(120_000);
    context.on('weberror', (event) => errors.push(event.error().message));
    context.on('console', (message) => {
      if (message.type() === 'error' && !message.location().url.endsWith('favicon.ico')) errors.push(message.text());
    });
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    const page = await context.newPage();
    await page.goto(url);
    return page;
  }

  return fixture;
}
