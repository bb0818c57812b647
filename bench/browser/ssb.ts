import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { loadTblFiles } from '../../cli/tbl-files.ts';
import { SSB_QUERIES } from '../../ssb/queries.ts';
import { SSB_SCHEMA } from '../../ssb/schema.ts';
import { median } from '../timing.ts';
import { openWithFiles } from './app.ts';
import { connectWithFiles } from './duckdb-wasm.ts';

const WARM_UP_RUNS = 5;

/** The paths of the tables' files in a folder. */
export const tblFilesIn = (folder: string): string[] =>
  readdirSync(folder)
    .filter((name) => /\.tbl(\.gz)?$/.test(name))
    .map((name) => join(folder, name));

/** Loads SSB into both engines of a page. Returns DuckDB's version. */
export async function loadBoth(page: Page, folder: string): Promise<string> {
  await openWithFiles(page, tblFilesIn(folder));
  const version = await connectWithFiles(page, tblFilesIn(folder));
  const exec = (script: string) =>
    page.evaluate(async (script) => {
      await db.exec(script);
      await duckdb.query(script);
    }, script);
  await loadTblFiles({ exec }, SSB_SCHEMA, folder);
  return version;
}

/** For each query, the median milliseconds of DuckDB-Wasm and of Sinter, which must give the same rows. */
export async function timeQueries(page: Page, runs: number): Promise<[name: string, duckdb: number, sinter: number][]> {
  const medians: [string, number, number][] = [];
  for (const [name, sql] of Object.entries(SSB_QUERIES)) {
    const [theirs, ours] = await page.evaluate(raceInPage, { sql, runs: WARM_UP_RUNS + runs });
    if (theirs.answer !== ours.answer) throw new Error(`the engines disagree on ${name}`);
    medians.push([name, median(theirs.times.slice(WARM_UP_RUNS)), median(ours.times.slice(WARM_UP_RUNS))]);
  }
  return medians;
}

/** The page does the timing, from SQL text to rows on its own thread. The engines take turns. */
async function raceInPage({ sql, runs }: { sql: string; runs: number }) {
  const engines: (() => Promise<unknown[][]>)[] = [
    async () => (await duckdb.query(sql)).toArray().map((row) => row.toArray()),
    async () => (await db.query(sql, [], { mode: 'compiled' })).rows(),
  ];
  const outcomes = engines.map(() => ({ answer: '', times: [] as number[] }));
  for (let run = 0; run < runs; run++) {
    for (const [at, engine] of engines.entries()) {
      const start = performance.now();
      const rows = await engine();
      outcomes[at].times.push(performance.now() - start);
      outcomes[at].answer = rows.map(String).sort().join('\n');
    }
  }
  return outcomes;
}
