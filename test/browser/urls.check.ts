import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SINTER_SCRIPT } from '../../bench/browser/app.ts';
import { CONNECTING_POLICY, ISOLATION } from '../../cli/static-server.ts';
import type { OpenOptions } from '../../runtime/index.ts';
import { FileServer } from '../support/file-server.ts';
import { useApp, useChromium } from './fixture.ts';

const FLIGHTS = readFileSync('node_modules/vega-datasets/data/flights-3m.parquet');

const chromium = useChromium();
const site = useApp(chromium, SINTER_SCRIPT, { ...ISOLATION, ...CONNECTING_POLICY });

/** A server of another origin, which lets pages in and shows them some of its headers. */
async function serving(files: Record<string, string | Uint8Array>, exposed: string): Promise<FileServer> {
  const server = await FileServer.start(files);
  server.interfere = ({ method, headers }, response) => {
    response.setHeader('Access-Control-Allow-Origin', '*').setHeader('Access-Control-Expose-Headers', exposed);
    if (method !== 'OPTIONS') return false;
    response.setHeader('Access-Control-Allow-Headers', headers['access-control-request-headers'] ?? '');
    return Boolean(response.setHeader('Access-Control-Allow-Methods', '*').end());
  };
  return server;
}

/** The rows or the error's code for each statement, in a new page. */
async function outcomesOf(options: OpenOptions, statements: readonly string[]): Promise<unknown[]> {
  const page = await chromium.visit(site.url);
  const run = async ([json, statements]: readonly [string, readonly string[]]) => {
    const db = await sinter.Database.open(undefined, JSON.parse(json));
    const outcomes = [];
    for (const sql of statements)
      outcomes.push(
        await db.query(sql).then(
          (result) => result.rows().join(' '),
          (error) => error.code,
        ),
      );
    return outcomes;
  };
  return page.evaluate(run, [JSON.stringify(options), statements] as const);
}

test.for([
  ['compiled', '*'],
  ['interpreted', ''],
] as const)('a grouping fetches under a third of Parquet: %s, exposing "%s"', async ([mode, exposed]) => {
  const server = await serving({ 'flights.parquet': FLIGHTS }, exposed);
  const sql = `SELECT sum(n) FROM (SELECT count(*) AS n FROM '${server.url}/flights.parquet' GROUP BY origin) g`;
  expect(await outcomesOf({ networkAccess: true, mode }, [sql])).toEqual(['3000000']);
  expect(server.bytesSent).toBeLessThan(FLIGHTS.length / 3);
});

test('a URL needs networkAccess, and its server need not serve ranges', async () => {
  const sql = `SELECT content LIKE '<!doctype html>%' FROM read_text('${site.url}')`;
  expect(await outcomesOf({}, [sql])).toEqual(['ACCESS_DENIED']);
  expect(await outcomesOf({ networkAccess: true }, [sql])).toEqual(['true']);
});

test("folders in a bucket and in the origin's storage are written, listed and read", async () => {
  const server = await serving({}, '*');
  const s3 = { endpoint: server.url, accessKeyId: 'id', secretAccessKey: 'secret' };
  for (const root of ['s3://bucket/t', 't']) {
    const writes = [1, 2].map((k) => `COPY (SELECT ${10 * k} AS n) TO '${root}/k=${k}/f.parquet'`);
    const reads = [`SELECT * FROM '${root}/'`, `SELECT n FROM '${root}/*/*.parquet' WHERE k = 2`];
    expect(await outcomesOf({ networkAccess: true, s3 }, [...writes, ...reads])).toEqual(['', '', '10,1 20,2', '20']);
  }
  expect(server.requests.at(-1)?.headers.authorization).toMatch(/^AWS4-HMAC-SHA256 Credential=id\//);
});
