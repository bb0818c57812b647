import { cpus } from 'node:os';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { serveFolders } from '../../cli/static-server.ts';
import { geometricMean } from '../../ssb/harness.ts';
import { printTable } from '../report.ts';
import { withScratch } from '../scratch.ts';
import { buildApp, SINTER_SCRIPT } from './app.ts';
import { launchChromium } from './chromium.ts';
import { DUCKDB_SCRIPT } from './duckdb-wasm.ts';
import { firstAnswer } from './first-answer.ts';
import { loadBoth, timeQueries } from './ssb.ts';

const withRatio = ([label, duckdb, sinter]: readonly [string, number, number]) =>
  [label, duckdb, sinter, duckdb / sinter] as const;

/** Measures both engines in pages that Vite has built, and prints the tables. */
export async function compareInBrowser(data: string, runs: number): Promise<void> {
  const browser = await launchChromium();
  try {
    console.log(`${cpus().at(0)?.model}, Chromium ${browser.version()}, one thread each. Medians of ${runs} runs.\n`);
    await withScratch(async (scratch) => {
      await compareStarts(browser, scratch, runs);
      await compareQueries(browser, await buildApp(join(scratch, 'both'), SINTER_SCRIPT + DUCKDB_SCRIPT), data, runs);
    });
  } finally {
    await browser.close();
  }
}

async function compareStarts(browser: Browser, scratch: string, runs: number): Promise<void> {
  const theirs = await firstAnswer(browser, await buildApp(join(scratch, 'duckdb'), DUCKDB_SCRIPT), 'duckdb', runs);
  const ours = await firstAnswer(browser, await buildApp(join(scratch, 'sinter'), SINTER_SCRIPT), 'sinter', runs);
  printTable(
    ['From an empty cache, over loopback', 'DuckDB-Wasm', 'Sinter', 'Ratio'],
    [
      withRatio(['Navigation to first answer, ms', theirs.milliseconds, ours.milliseconds]),
      withRatio(['Fetched by then, kB gzipped', theirs.gzippedBytes / 1000, ours.gzippedBytes / 1000]),
    ],
  );
}

/** The page is not isolated, so neither engine can start a thread. */
async function compareQueries(browser: Browser, site: string, data: string, runs: number): Promise<void> {
  const server = await serveFolders({ '/': site }, 0, {});
  try {
    const page = await browser.newPage();
    await page.goto(server.url);
    const version = await loadBoth(page, data);
    const times = await timeQueries(page, runs);
    const [duckdb, sinter] = ([1, 2] as const).map((column) => geometricMean(times.map((row) => row[column])));
    printTable(
      ['SSB, warm, ms', `DuckDB-Wasm (${version})`, 'Sinter', 'Speed-up'],
      [...times, ['Geometric mean', duckdb, sinter] as const].map(withRatio),
    );
  } finally {
    server.close();
  }
}
