import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { Network } from '../../../runtime/external/remote/network.ts';
import { Database, type S3Settings } from '../../../runtime/index.ts';
import { nodePlatform } from '../../../runtime/platform/node/host.ts';
import { FileServer } from '../../support/file-server.ts';
import { expectFailure, rowsOf } from '../../support/modes.ts';

// Signatures are checked by a real server, in .ci/s3.

const KEY = { accessKeyId: 'SECRETID', secretAccessKey: 'SECRETKEY', sessionToken: 'SECRETTOKEN' };

beforeEach(() => {
  for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) vi.stubEnv(name, undefined);
});
afterEach(() => void vi.unstubAllEnvs().unstubAllGlobals());

async function open(s3?: S3Settings): Promise<Database> {
  const db = await Database.open(undefined, { networkAccess: true, s3 });
  onTestFinished(() => db.close());
  return db;
}

test('keys, folders and globs find their objects, over several pages', async () => {
  const keys = ['t/1.csv', 't/2 +&é.csv', 't/deep/4.csv', 't/[x]/8.csv', 'two/16.csv'];
  const files = Object.fromEntries(keys.map((key, i) => [`b/${key}`, `n\n${2 ** i}\n`]));
  const server = await FileServer.start({ ...files, 'b/t/': '', 'b/t/_SUCCESS': '' });
  const db = await open({ ...KEY, endpoint: server.url });
  const sums = {
    't/2 +&é.csv': 2,
    t: 15,
    't/': 15,
    't/*': 3,
    't*/**/*.csv': 31,
    't/[x]/*': 8,
    't/[13].csv': 1,
    '': 31,
  };
  for (const [key, sum] of Object.entries(sums))
    expect(await rowsOf(db, `SELECT sum(n) FROM 's3://b/${key}'`), key).toEqual([[sum]]);
  await expectFailure(db, "SELECT * FROM 's3://b/none'", 'IO_ERROR', 'no such file');
  await expectFailure(db, "SELECT * FROM 's3://b/none*'", 'IO_ERROR', 'no file matches');
  await db.exec("COPY (SELECT 7 AS n) TO 's3://b/new.parquet'");
  expect(await rowsOf(db, "SELECT n FROM 's3://b/new.parquet'")).toEqual([[7]]);
});

test.for(['succeeds', 'loses its rows', 'is refused a part', 'is cancelled'])('an upload in parts %s', async (fate) => {
  const server = await FileServer.start({ 'b/k': 'old' });
  const controller = new AbortController();
  const chunk = Buffer.alloc(6 << 20, 'abcdefg');
  async function* chunks() {
    yield* [chunk, chunk];
    if (fate === 'loses its rows') throw new Error(fate);
  }
  server.interfere = ({ url }, response) => {
    if (!url?.includes('partNumber=2')) return false;
    if (fate === 'is cancelled') controller.abort();
    return fate === 'is refused a part' && Boolean(response.writeHead(403).end());
  };
  const written = new Network(nodePlatform, { endpoint: server.url }, controller.signal).write('s3://b/k', chunks());
  await (fate === 'succeeds' ? written : expect(written).rejects.toThrow(/loses|403|cancelled/));
  const expected = fate === 'succeeds' ? Buffer.concat([chunk, chunk]) : Buffer.from('old');
  expect(server.files.get('b/k')?.equals(expected)).toBe(true);
  expect([server.requests[0].url, server.uploads.size]).toEqual(['/b/k?uploads=', 0]);
});

test('credentials follow no redirect, and come back in no message', async () => {
  const [server, other] = [await FileServer.start(), await FileServer.start()];
  const db = await open({ ...KEY, endpoint: server.url });
  server.interfere = (_, response) => Boolean(response.writeHead(307, { Location: other.url }).end());
  await expectFailure(db, "SELECT * FROM 's3://b/k'", 'IO_ERROR', 'the server redirects');
  expect(other.requests).toEqual([]);
  server.interfere = ({ headers }, response) =>
    Boolean(response.writeHead(403).end(`<Error><Code>ExpiredToken</Code>${JSON.stringify(headers)}</Error>`));
  await expectFailure(db, "SELECT * FROM 's3://b/k'", 'IO_ERROR', /"s3:..b.k": the server answers 403 ExpiredToken$/);
  const broken = await open({ ...KEY, sessionToken: 'SECRET\nTOKEN', endpoint: server.url });
  await expectFailure(broken, "SELECT * FROM 's3://b/k'", 'IO_ERROR', /characters that cannot be sent$/);
});

/** The requests for a URL, none of which leaves the process. */
async function requestsFor(url: string, s3?: S3Settings, region?: string): Promise<Request[]> {
  const requests: Request[] = [];
  vi.stubGlobal('fetch', async (to: string, init: RequestInit) => {
    requests.push(new Request(to, init));
    const isElsewhere = region && !to.includes(region);
    return new Response('n\n1\n', isElsewhere ? { status: 301, headers: { 'x-amz-bucket-region': region } } : {});
  });
  expect(await rowsOf(await open(s3), `SELECT n FROM '${url}'`)).toEqual([[1]]);
  return requests;
}

test("Amazon's addresses follow from the bucket and the region", async () => {
  const addresses = async (...args: Parameters<typeof requestsFor>) =>
    (await requestsFor(...args)).map(({ url }) => url);
  expect(await addresses('s3://b/k=1/a b.csv', {}, 'eu-west-3')).toEqual([
    'https://b.s3.us-east-1.amazonaws.com/k%3D1/a%20b.csv',
    'https://b.s3.eu-west-3.amazonaws.com/k%3D1/a%20b.csv',
  ]);
  expect(await addresses('s3://a.b/k', { region: 'cn-north-1' })).toEqual([
    'https://s3.cn-north-1.amazonaws.com.cn/a.b/k',
  ]);
  await expectFailure(await open(), "SELECT * FROM 's3://a#b/k'", 'IO_ERROR', 'not the name of a bucket');
});

test('the option s3 comes before the variables, and without a key nothing is signed', async () => {
  expect((await requestsFor('s3://b/k'))[0].headers.has('authorization')).toBe(false);
  const variables = {
    ACCESS_KEY_ID: 'A',
    SECRET_ACCESS_KEY: 'B',
    SESSION_TOKEN: 'C',
    DEFAULT_REGION: 'r',
    ENDPOINT_URL: 'http://127.0.0.1/',
  };
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(`AWS_${name}`, value);
  const [{ url, headers }] = await requestsFor('s3://b/k');
  expect(url).toMatch(/^http:..127.0.0.1.b.k/);
  expect(Object.fromEntries(headers)).toMatchObject({
    authorization: expect.stringMatching(/Credential=A.\d+.r.s3/),
    'x-amz-security-token': 'C',
  });
  const [given] = await requestsFor('s3://b/k', { accessKeyId: 'D', secretAccessKey: 'E' });
  expect(given.headers.get('authorization')).toMatch(/Credential=D.(?!.*security-token)/);
  await expect(open({ secret: 'x' } as S3Settings)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
});
