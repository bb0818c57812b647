import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { maskUrls, publicName } from '../../../ir/urls.ts';
import { Network } from '../../../runtime/external/remote/network.ts';
import { Database, type OpenOptions } from '../../../runtime/index.ts';
import { nodePlatform } from '../../../runtime/platform/node/host.ts';
import { answerOf, findDifference } from '../../../ssb/answer.ts';
import { FileServer, type Interference } from '../../support/file-server.ts';
import { expectFailure, MODES, rowsOf } from '../../support/modes.ts';
import { withComparison } from '../../support/oracle.ts';

const COUNT = 20_000;
const NUMBERS = `n\n${Array.from({ length: COUNT }, (_, i) => i).join('\n')}\n`;
const TOTALS = [[COUNT, (COUNT * (COUNT - 1)) / 2]];
const totalsOf = (url: string) => `SELECT count(*), sum(n) FROM '${url}'`;

async function open(options: OpenOptions = { networkAccess: true }): Promise<Database> {
  const db = await Database.open(undefined, options);
  onTestFinished(() => db.close());
  return db;
}

test.for(MODES)('a query reads text at a URL: %s', async (mode) => {
  const server = await FileServer.start({ 'n.csv': NUMBERS, 'n.csv.gz': gzipSync(NUMBERS), 'a b.json': '{"n":1}' });
  const db = await open({ networkAccess: true, mode });
  expect(await rowsOf(db, totalsOf(`${server.url}/n.csv`))).toEqual(TOTALS);
  expect(await rowsOf(db, totalsOf(`${server.url}/n.csv.gz?v=1`))).toEqual(TOTALS);
  await db.exec(`CREATE TABLE t (n INTEGER); COPY t FROM '${server.url}/a b.json'`);
  expect(await rowsOf(db, 'SELECT n FROM t')).toEqual([[1]]);
  await expectFailure(db, totalsOf(`${server.url}/none.csv`), 'IO_ERROR', 'no such file (404)');
  await expectFailure(db, `COPY t TO '${server.url}/t.csv'`, 'IO_ERROR', 'only s3:// URLs are written');
});

test.for(MODES)('a grouping on one column of Parquet fetches under a third of the file: %s', async (mode) => {
  const path = 'node_modules/vega-datasets/data/flights-3m.parquet';
  const file = readFileSync(path);
  const server = await FileServer.start({ 'flights.parquet': file });
  const grouping = (from: string) => `SELECT origin, count(*)::INT FROM '${from}' GROUP BY 1 ORDER BY 1`;
  await withComparison('duckdb', async ({ oracle }) => {
    const db = await open({ networkAccess: true, mode });
    const answer = answerOf(await db.query(grouping(`${server.url}/flights.parquet`), [], { exact: true }));
    expect(findDifference(answer, await oracle.answer(grouping(path)), true)).toBeUndefined();
  });
  expect(server.bytesSent).toBeLessThan(file.length / 3);
});

test.for([{}, { networkAccess: true, fileAccess: false }])('no request leaves under %j', async (options) => {
  const server = await FileServer.start({ 'n.csv': NUMBERS });
  const db = await open({ ...options, s3: { endpoint: server.url } });
  for (const sql of [totalsOf(`${server.url}/n.csv`), totalsOf('s3://b/n.csv'), "COPY (SELECT 1) TO 's3://b/n.csv'"])
    await expectFailure(db, sql, 'ACCESS_DENIED', /(network|file)Access/);
  expect(server.requests).toEqual([]);
});

const every = (nth: number, interference: Interference): Interference => {
  let count = 0;
  return (request, response) => count++ % nth === 0 && interference(request, response);
};
const isFirstRange = (range = ''): boolean => range.startsWith('bytes=0-8191');

const QUIRKS: Record<string, Interference> = {
  'ignores ranges': ({ headers }) => void delete headers.range,
  'refuses ranges': ({ headers }, response) => Boolean(headers.range && response.writeHead(501).end()),
  'stops serving ranges': ({ headers }) => void (isFirstRange(headers.range) || delete headers.range),
  'refuses HEAD': ({ method }, response) => method === 'HEAD' && Boolean(response.writeHead(405).end()),
  'sends short ranges': ({ headers }) => {
    headers.range = headers.range?.replace(/(\d+)-(\d+)/, (_, a, b) => `${a}-${Math.min(Number(a) + 30_000, b)}`);
  },
  'compresses what it sends': (_, response) =>
    Boolean(response.setHeader('Content-Encoding', 'gzip').end(gzipSync(NUMBERS))),
  'is busy now and then': every(2, (_, response) => Boolean(response.writeHead(503).end())),
  'breaks off replies': every(2, (_, response) => {
    const headers = { 'Content-Length': 8192, 'Content-Range': `bytes 0-8191/${NUMBERS.length}` };
    response.writeHead(206, headers).write('n\n', () => response.destroy());
    return true;
  }),
};

test.for(Object.keys(QUIRKS))('the rows are right from a server that %s', async (quirk) => {
  const server = await FileServer.start({ 'n.csv': NUMBERS });
  server.interfere = QUIRKS[quirk];
  expect(await rowsOf(await open(), totalsOf(`${server.url}/n.csv`))).toEqual(TOTALS);
});

test.for([NUMBERS.replace('19999', '19998'), 'n\n1\n', undefined])(
  'a change under way is an error: %#',
  async (next) => {
    const server = await FileServer.start({ 'n.csv': NUMBERS });
    server.interfere = () => {
      if (server.requests.length === 2 && next) server.files.set('n.csv', Buffer.from(next));
      else if (server.requests.length === 2) server.files.clear();
    };
    await expectFailure(
      await open(),
      totalsOf(`${server.url}/n.csv`),
      'IO_ERROR',
      'it changed while it was being read',
    );
  },
);

test('cancelling ends a request that gets no answer', async () => {
  const server = await FileServer.start();
  const controller = new AbortController();
  const closed = new Promise((resolve) => {
    server.interfere = (_, response) => {
      response.on('close', resolve);
      controller.abort();
      return true;
    };
  });
  const query = (await open()).query(totalsOf(`${server.url}/n.csv`), [], { signal: controller.signal });
  await expect(query).rejects.toMatchObject({ code: 'CANCELLED' });
  await closed;
});

test('reads that lie close are merged, and those in flight are bounded', async () => {
  const file = Uint8Array.from({ length: 1 << 22 }, (_, i) => i % 251);
  const server = await FileServer.start({ file });
  const [source] = await new Network(nodePlatform, {}, undefined).find(`${server.url}/file`);
  const readsRight = async (offsets: number[]) =>
    expect(await Promise.all(offsets.map((at) => source.read(at, 100)))).toEqual(
      offsets.map((at) => file.slice(at, at + 100)),
    );
  await readsRight([30_000, 10_000, 10_050, 900_000, file.length - 40]);
  const ranges = server.requests.slice(1).map(({ headers }) => headers.range);
  expect(ranges.sort()).toEqual(['bytes=10000-30099', 'bytes=4194264-4194303', 'bytes=900000-900099']);

  let [inFlight, most] = [0, 0];
  server.interfere = async () => {
    most = Math.max(most, ++inFlight);
    await new Promise((resume) => setTimeout(resume, 20));
    inFlight--;
  };
  await readsRight(Array.from({ length: 40 }, (_, i) => 10_000 + 100_000 * i));
  expect(most).toBeLessThanOrEqual(16);
});

test('a password reaches its server, and no other', async () => {
  const [server, other] = [await FileServer.start(), await FileServer.start({ 'n.csv': NUMBERS })];
  server.interfere = (_, response) => Boolean(response.writeHead(302, { Location: `${other.url}/n.csv` }).end());
  const url = server.url.replace('//', '//ann:p%40ss@');
  expect(await rowsOf(await open(), totalsOf(`${url}/n.csv?token=1`))).toEqual(TOTALS);
  expect(server.requests[0]).toMatchObject({
    url: '/n.csv?token=1',
    headers: { authorization: `Basic ${btoa('ann:p@ss')}` },
  });
  expect(JSON.stringify(other.requests.map(({ url, headers }) => [url, headers]))).not.toMatch(/authorization|token/);
});

test('no message, notice, plan or name holds a secret', async () => {
  const server = await FileServer.start({ 'n.csv': 'Title\n\nn,m\n1,2\n', 'bad.parquet': 'PAR1\x15 and no more' });
  const shown: unknown[] = [];
  const hear = (heard: unknown) => shown.push(heard);
  const db = await open({ networkAccess: true, s3: { endpoint: server.url }, onNotice: hear, onProgress: hear });
  const at = (path: string) => `${server.url.replace('//', '//SECRET:SECRET@')}/${path}?sig=SECRET/a.b`;
  const query = `SELECT n.n FROM '${at('n.csv')}'`;
  for (const format of ['plan', 'ir', 'wat'] as const) hear(await db.explain(query, { format }));
  hear((await db.query(`EXPLAIN ANALYZE ${query}`)).rows());
  await db.exec(`CREATE VIEW v AS SELECT filename FROM '${at('n.csv')}'`);
  for (const from of ['v', `glob('${at('n.csv')}')`, `read_text('${at('n.csv')}')`])
    for (const command of ['', 'EXPLAIN']) hear((await db.query(`${command} SELECT * FROM ${from}`)).rows());
  const failing = [
    totalsOf(at('none.csv')),
    totalsOf(at('bad.parquet')),
    `SELECT * FROM read_csv('${at('n.csv')}', types = 'n DATE')`,
    `SELECT * FROM read_csv('${at('n.csv')}' '${at('n.csv')}')`,
    `SELECT * FROM '${at('n.csv')}`,
    `SELECT * FROM "${at('n')}"`,
    `COPY (SELECT 1) TO '${at('n.csv')}'`,
    totalsOf('http://ann:SECRET/SECRET@127.0.0.1/n.csv'),
    totalsOf('ftp://ann:SECRET@127.0.0.1/n.csv'),
    totalsOf('s3://SECRET:SECRET/SECRET@b/n.csv'),
    totalsOf('s3://b/n.csv?s3_secret_access_key=SECRET'),
  ];
  for (const sql of failing) await db.query(sql).then(() => expect.unreachable(sql), hear);
  await (await open({})).query(query).catch(hear);
  const text = inspect(shown, { depth: null, maxStringLength: null });
  expect(text).toContain(`${server.url}/n.csv`);
  expect(text).not.toContain('SECRET');
});

test('only the secrets of a URL are left out of its name', () => {
  const plain = ['C://a?.csv', 'a@b?.csv', 's3://b/a@b/#?.csv', 'http://[::1]:80/@a/b', 'https://h:8/@a:b@c'];
  expect(plain.map(publicName)).toEqual(plain);
  expect(maskUrls("FROM 'https://a:b@h/f?s=1', 'x?y'")).toBe("FROM 'https://***@h/f?***', 'x?y'");
});
