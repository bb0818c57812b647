import { cp, mkdir, symlink, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Page } from 'playwright-core';
import { build } from 'vite';
import type * as Sinter from '../../runtime/index.ts';

declare global {
  /** In a page that was built from {@link SINTER_SCRIPT}. */
  var sinter: typeof Sinter;
  /** The database that a page has open. */
  var db: Sinter.Database;
}

/** The least that a page needs in order to use Sinter. */
export const SINTER_SCRIPT = "import * as sinter from 'sinterdb'; globalThis.sinter = sinter;";

const ROOT = dirname(createRequire(import.meta.url).resolve('sinterdb/package.json'));
const PAGE = '<!doctype html><input type="file" multiple><script type="module" src="/main.js"></script>';

/** Makes a Vite project with no configuration, in which the built package, Flechette and DuckDB-Wasm are installed. */
export async function createApp(folder: string, script: string): Promise<void> {
  const modules = join(folder, 'node_modules');
  await mkdir(modules, { recursive: true });
  for (const path of ['package.json', 'dist/browser']) {
    await cp(join(ROOT, path), join(modules, 'sinterdb', path), { recursive: true });
  }
  for (const scope of ['@duckdb', '@uwdata']) {
    await symlink(join(ROOT, 'node_modules', scope), join(modules, scope), 'junction');
  }
  await writeFile(join(folder, 'index.html'), PAGE);
  await writeFile(join(folder, 'main.js'), script);
}

/** Makes such a project and builds it. Returns the folder of the site. */
export async function buildApp(folder: string, script: string): Promise<string> {
  await createApp(folder, script);
  await build({ root: folder, configFile: false, logLevel: 'error' });
  return join(folder, 'dist');
}

/** Opens a database in a page, and registers files by their paths on this machine. */
export async function openWithFiles(page: Page, paths: readonly string[]): Promise<void> {
  await page.setInputFiles('input', paths);
  await page.evaluate(async (paths) => {
    globalThis.db = await sinter.Database.open();
    for (const [at, file] of [...(document.querySelector('input')?.files ?? [])].entries()) {
      await db.registerFile(paths[at], file);
    }
  }, paths);
}
