import { readFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import type { Browser } from 'playwright-core';
import { type StaticServer, serveFolders } from '../../cli/static-server.ts';
import { median } from '../timing.ts';

const QUERY = 'SELECT sum(n) AS total FROM (VALUES (40), (2)) AS numbers(n)';

/** Each runs in its page, and gives the answer and the time since the navigation began. */
const FIRST_QUERIES = {
  sinter: async (sql: string) => {
    const result = await (await sinter.Database.open()).query(sql);
    return { answer: String(result.rows()[0][0]), milliseconds: performance.now() };
  },
  duckdb: async (sql: string) => {
    const table = await (await (await startDuckDb()).connect()).query(sql);
    return { answer: String(table.get(0)?.total), milliseconds: performance.now() };
  },
};

/** What a visitor with an empty cache waits for and fetches, up to the answer to a small query. */
export async function firstAnswer(browser: Browser, site: string, engine: keyof typeof FIRST_QUERIES, runs: number) {
  const server = await serveFolders({ '/': site }, 0, {});
  const times: number[] = [];
  try {
    for (let run = 0; run < runs; run++) {
      const page = await browser.newPage();
      await page.goto(server.url);
      const { answer, milliseconds } = await page.evaluate(FIRST_QUERIES[engine], QUERY);
      if (answer !== '42') throw new Error(`${engine} answered ${answer}`);
      times.push(milliseconds);
      await page.close();
    }
  } finally {
    server.close();
  }
  return { milliseconds: median(times), files: [...server.served], gzippedBytes: await gzippedBytes(server) };
}

async function gzippedBytes({ served }: StaticServer): Promise<number> {
  let bytes = 0;
  for (const file of served) bytes += gzipSync(await readFile(file)).length;
  return bytes;
}
