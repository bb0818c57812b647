import { mkdtemp, rm } from 'node:fs/promises';
import type { OutgoingHttpHeaders } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { buildApp } from '../../bench/browser/app.ts';
import { launchChromium } from '../../bench/browser/chromium.ts';
import { serveFolders } from '../../cli/static-server.ts';

/** Gives the checks of one file a browser and an empty folder. */
export function useChromium() {
  const fixture = { browser: undefined as unknown as Browser, folder: '', visit, openPage };
  beforeAll(async () => {
    fixture.browser = await launchChromium();
    fixture.folder = await mkdtemp(join(tmpdir(), 'sinter-browser-'));
  });
  afterAll(async () => {
    await fixture.browser.close();
    await rm(fixture.folder, { recursive: true });
  });

  /** Opens a page with empty storage, and gathers what it leaves uncaught or logs as an error. */
  async function openPage(url: string): Promise<{ page: Page; errors: string[] }> {
    const context = await fixture.browser.newContext({ viewport: { width: 1440, height: 900 } });
    const errors: string[] = [];
    context.setDefaultTimeout(120_000);
    context.on('weberror', (event) => errors.push(event.error().message));
    context.on('console', (message) => {
      if (message.type() === 'error' && !message.location().url.endsWith('favicon.ico')) errors.push(message.text());
    });
    const page = await context.newPage();
    await page.goto(url);
    return { page, errors };
  }

  /** The same for one check, which any such error fails. */
  async function visit(url: string): Promise<Page> {
    const { page, errors } = await openPage(url);
    onTestFinished(async () => {
      await page.context().close();
      expect(errors).toEqual([]);
    });
    return page;
  }

  return fixture;
}

/** Bundles a script as an application would, and serves it with these headers to the checks of one file. */
export function useApp(
  chromium: { readonly folder: string },
  script: string,
  headers: OutgoingHttpHeaders,
): { url: string } {
  const app = { url: '' };
  beforeAll(async () => {
    const server = await serveFolders({ '/': await buildApp(join(chromium.folder, 'app'), script) }, 0, headers);
    app.url = server.url;
    return server.close;
  });
  return app;
}
