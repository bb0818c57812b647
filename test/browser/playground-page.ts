import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import type { Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { useChromium } from './fixture.ts';

/** Serves the playground to the checks of one file. */
export function usePlaygroundServer(): { url: string } {
  const server = { url: '' };
  let command: ChildProcess | undefined;
  beforeAll(async () => {
    const started = spawn(process.execPath, ['dist/node/cli.js', 'playground', '--port', '0']);
    command = started;
    server.url = String(await once(started.stdout, 'data')).trim();
  });
  afterAll(() => void command?.kill());
  return server;
}

/** The playground as a user works it. Starting the engine is slow, so the checks of one file share a page. */
export class PlaygroundPage {
  page!: Page;
  /** What the page has left uncaught, or logged as an error. It fails the check. */
  errors: string[] = [];
  readonly chromium = useChromium();
  readonly server = usePlaygroundServer();

  constructor() {
    beforeAll(async () => {
      Object.assign(this, await this.chromium.openPage(this.server.url));
      await this.idle();
    });
    afterEach(() => expect(this.errors.splice(0)).toEqual([]));
  }

  get editor() {
    return this.page.getByRole('textbox', { name: 'SQL' });
  }

  idle = () => this.page.waitForSelector('body[aria-busy=false]');
  textsOf = (selector: string) => this.page.locator(selector).allTextContents();
  cells = () => this.textsOf('#result td');

  async press(name: string): Promise<void> {
    await this.page.getByRole('button', { name, exact: true }).click();
    await this.idle();
  }

  async start(sql: string): Promise<void> {
    await this.editor.fill(sql);
    await this.page.keyboard.press('Control+Enter');
  }

  async run(sql: string): Promise<void> {
    await this.start(sql);
    await this.idle();
  }

  async reload(): Promise<void> {
    await this.page.reload();
    await this.idle();
  }

  async open(files: Readonly<Record<string, string>>): Promise<void> {
    const chosen = Object.entries(files).map(([name, text]) => ({ name, mimeType: '', buffer: Buffer.from(text) }));
    await this.page.setInputFiles('#file', chosen);
    await this.idle();
  }

  /** The file that an action delivers. */
  async downloadOf(action: () => Promise<unknown>): Promise<{ name: string; bytes: Buffer }> {
    const [download] = await Promise.all([this.page.waitForEvent('download'), action()]);
    return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
  }
}
