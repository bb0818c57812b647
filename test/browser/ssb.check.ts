import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { buildApp, openWithFiles, SINTER_SCRIPT } from '../../bench/browser/app.ts';
import { tblFilesIn } from '../../bench/browser/ssb.ts';
import { DuckDb } from '../../bench/duckdb.ts';
import { writeSsbFiles } from '../../cli/ssb-files.ts';
import { ISOLATION, STRICT_POLICY, serveFolders } from '../../cli/static-server.ts';
import { loadTblFiles } from '../../cli/tbl-files.ts';
import { MODES } from '../../ssb/answer.ts';
import { SSB_QUERIES } from '../../ssb/queries.ts';
import { SSB_SCHEMA } from '../../ssb/schema.ts';
import { useChromium } from './fixture.ts';

const chromium = useChromium();
const expected = new Map<string, string[]>();
let site: string;
let data: string;

beforeAll(async () => {
  site = await buildApp(join(chromium.folder, 'app'), SINTER_SCRIPT);
  data = join(chromium.folder, 'data');
  await writeSsbFiles(data, 0.1);
  const duckdb = await DuckDb.open();
  await loadTblFiles(duckdb, SSB_SCHEMA, data);
  for (const sql of Object.values(SSB_QUERIES)) expected.set(sql, (await duckdb.rows(sql)).map(String));
  await duckdb.close();
});

test.each([true, false])('the 13 queries give the rows of DuckDB; isolated: %s', async (isolated) => {
  const server = await serveFolders({ '/': site }, 0, { ...STRICT_POLICY, ...(isolated ? ISOLATION : {}) });
  onTestFinished(server.close);
  const page = await chromium.visit(server.url);
  let workers = 0;
  page.on('worker', () => workers++);
  await openWithFiles(page, tblFilesIn(data));
  await page.evaluate(() => db.exec('SET threads = 2'));
  await loadTblFiles({ exec: (script) => page.evaluate((script) => db.exec(script), script) }, SSB_SCHEMA, data);
  for (const [sql, rows] of expected) {
    for (const mode of MODES) {
      const actual = await page.evaluate(
        ({ sql, mode }) => db.query(sql, [], { mode }).then((result) => [result.stats.mode, result.rows().map(String)]),
        { sql, mode },
      );
      expect(actual, sql).toEqual([mode, rows]);
    }
  }
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(isolated);
  expect(workers > 1).toBe(isolated);
});
