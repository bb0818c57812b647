import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ISOLATION, serveFolders } from '../../cli/static-server.ts';
import { withFolder } from '../support/folder.ts';

test('only the listed files are served, and only on loopback', () =>
  withFolder(async (folder) => {
    await mkdir(join(folder, 'site'));
    await writeFile(join(folder, 'site/index.html'), 'page');
    await writeFile(join(folder, 'outside.txt'), 'outside');
    const { url, close } = await serveFolders({ '/': join(folder, 'site') }, 0, ISOLATION);
    onTestFinished(close);
    expect(new URL(url).hostname).toBe('127.0.0.1');
    const page = await fetch(`${url}?query`);
    expect([await page.text(), page.headers.get('cross-origin-opener-policy')]).toEqual(['page', 'same-origin']);
    expect((await fetch(`${url}..%2Foutside.txt`)).status).toBe(404);
    expect((await fetch(url, { method: 'POST' })).status).toBe(405);
  }));
