import { brotliCompressSync, gzipSync } from 'node:zlib';
import { tableFromIPC } from 'apache-arrow';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { SINTER_SCRIPT } from '../../bench/browser/app.ts';
import { ISOLATION, STRICT_POLICY } from '../../cli/static-server.ts';
import { shownAs, workbookOf } from '../runtime/files/workbooks.ts';
import { useApp, useChromium } from './fixture.ts';

declare global {
  /** The code with which a call fails. */
  function codeOf(call: Promise<unknown>): Promise<string>;
  var arrow: typeof import('@uwdata/flechette');
}

const SCRIPT = `${SINTER_SCRIPT}
  import * as arrow from '@uwdata/flechette';
  globalThis.arrow = arrow;
  globalThis.codeOf = (call) => call.then(() => 'no error', (error) => error instanceof sinter.SinterError ? error.code : error);`;

const chromium = useChromium();
const server = useApp(chromium, SCRIPT, { ...ISOLATION, ...STRICT_POLICY });

/** Runs in a new page, whose `db` is an empty database. */
async function inPage<T>(work: () => Promise<T>): Promise<T> {
  const page = await chromium.visit(server.url);
  await page.evaluate(async () => {
    globalThis.db = await sinter.Database.open();
  });
  return page.evaluate(work);
}

test('connections, overlapping transactions and a backup work on a file', async () => {
  const outcome = await inPage(async () => {
    const stored = await sinter.Database.open('service.sinter');
    const reader = await stored.connect();
    const count = async (through, table = 't') => (await through.query(`SELECT count(*) FROM ${table}`)).rows()[0][0];
    await stored.exec('CREATE TABLE t (n INTEGER); CREATE TEMP TABLE own (n INTEGER)');
    const seen = [];
    const settled = await Promise.allSettled(
      [1, 2, 3].map((n) =>
        stored.transaction(async (tx) => {
          await tx.exec('INSERT INTO t VALUES ($1)', [n]);
          await tx.transaction((inner) => inner.exec('DELETE FROM t').then(() => Promise.reject())).catch(() => {});
          seen.push([await count(tx), await count(reader), tx.inTransaction]);
          if (n === 2) throw new RangeError('mine');
        }),
      ),
    );
    await stored.exec("SET lock_timeout = '50ms'");
    const codes = [
      await codeOf(stored.transaction(() => stored.exec('DELETE FROM t'))),
      await codeOf(count(reader, 'own')),
    ];
    await stored.backup('copy.sinter');
    await stored[Symbol.asyncDispose]();
    const copy = await sinter.Database.open('copy.sinter');
    return [seen, settled[1].reason.name, codes, await codeOf(count(reader)), await count(copy)];
  });
  const seen = [
    [1, 0, true],
    [2, 1, true],
    [2, 1, true],
  ];
  expect(outcome).toEqual([seen, 'RangeError', ['LOCKED', 'UNDEFINED_TABLE'], 'CLOSED', 2]);
});

test('values, parameters and errors cross unchanged', async () => {
  const outcome = await inPage(async () => {
    const statement = await db.prepare('SELECT $1::BIGINT + 1, $2::DATE, upper($3), NULL, 1.50');
    const parameters = [2n ** 60n, new Date('2020-02-29'), 'né 😀'];
    const error = await db.query('SELECT nope').catch((error) => [error.name, error.code, error.position]);
    return {
      rows: (await statement.query(parameters, { mode: 'compiled' })).rows(),
      exact: (await statement.query(parameters, { exact: true })).rows()[0][4],
      arrow: [...(await db.query("SELECT 'x' AS a")).toArrow()],
      error,
      refused: [await codeOf(db.query('SELECT $1', [() => 1])), await codeOf(db.exec('', { mode: 'fast' as 'auto' }))],
    };
  });
  expect(outcome).toMatchObject({
    rows: [[2n ** 60n + 1n, new Date('2020-02-29'), 'NÉ 😀', null, 1.5]],
    exact: '1.50',
    error: ['SinterError', 'UNDEFINED_COLUMN', 7],
    refused: ['INVALID_ARGUMENT', 'INVALID_ARGUMENT'],
  });
  expect(tableFromIPC(new Uint8Array(outcome.arrow)).get(0)?.a).toBe('x');
});

test('inserts of every kind run in the order of the calls', async () => {
  const outcome = await inPage(async () => {
    void db.exec('CREATE TABLE t (n INTEGER); BEGIN');
    void db.insert('t', new Set([{ n: 1 }]).values());
    void db.insert('t', { n: Int32Array.of(2) });
    void db.insert('t', arrow.tableFromArrays({ n: [3] }));
    const rows = (await db.query('SELECT n FROM t')).column('n');
    const during = db.inTransaction;
    await db.exec('COMMIT');
    return [rows, during, db.inTransaction, db.memoryUsage().tableBytes > 0];
  });
  expect(outcome).toEqual([[1, 2, 3], true, false, true]);
});

test('scripts and streams are lazy, a signal cancels, and closing ends it all', async () => {
  const outcome = await inPage(async () => {
    const endless = 'FROM generate_series(1, 100000) AS a(i), generate_series(1, 1000000) AS b(j)';
    for await (const _ of db.script('CREATE TABLE a (n INTEGER); CREATE TABLE b (n INTEGER)')) break;
    for await (const _ of db.stream(`SELECT i ${endless}`)) break;
    return [
      await codeOf(db.query('SELECT * FROM a')),
      await codeOf(db.query('SELECT * FROM b')),
      await codeOf(db.query(`SELECT max(i % j) ${endless}`, [], { signal: AbortSignal.timeout(100) })),
      await codeOf(db.query('SELECT 1', [], { signal: AbortSignal.abort() })),
      await codeOf(Promise.all([db.query('SELECT 1'), db.close(), db.close()])),
      await codeOf(db.query('SELECT 1')),
    ];
  });
  expect(outcome).toEqual(['no error', 'UNDEFINED_TABLE', 'CANCELLED', 'CANCELLED', 'no error', 'CLOSED']);
});

test('SQL reads a File, a Blob and bytes, and reports its progress', async () => {
  const outcome = await inPage(async () => {
    const zipped = new Blob(['n\n1\n']).stream().pipeThrough(new CompressionStream('gzip'));
    await db.registerFile('a.csv.gz', await new Response(zipped).blob());
    await db.registerFile('b.csv', new File(['n\n2\n'], 'other name'));
    await db.registerFile('c.json', new TextEncoder().encode('[{"n": 3}]'));
    const files = new Set<string>();
    const sql = "SELECT * FROM 'a.csv.gz' UNION ALL SELECT * FROM 'b.csv' UNION ALL SELECT * FROM 'c.json' ORDER BY 1";
    const result = await db.query(sql, [], { onProgress: ({ file }) => files.add(file) });
    await db.unregisterFile('b.csv');
    return [result.column('n'), files.has('b.csv'), await codeOf(db.query(sql))];
  });
  expect(outcome).toEqual([[1, 2, 3], true, 'IO_ERROR']);
});

test('Parquet in Brotli is scanned, on threads too', async () => {
  const columnData = [{ name: 'n', type: 'INT32' as const, data: Array.from({ length: 300_000 }, (_, i) => i % 10) }];
  const file = parquetWriteBuffer({
    columnData,
    codec: 'BROTLI',
    compressors: { BROTLI: (page) => brotliCompressSync(page) },
  });
  const page = await chromium.visit(server.url);
  const sums = await page.evaluate(
    async (bytes) => {
      const db = await sinter.Database.open();
      await db.registerFile('a.parquet', Uint8Array.from(bytes));
      const sum = async (mode: 'compiled' | 'interpreted') =>
        (await db.query("SELECT sum(n)::INTEGER FROM 'a.parquet'", [], { mode })).rows()[0][0];
      return [await sum('interpreted'), await sum('compiled'), await sum('compiled')];
    },
    [...new Uint8Array(file)],
  );
  expect(sums).toEqual([1_350_000, 1_350_000, 1_350_000]);
});

test('prebuilt functions are fetched by the set, once, and run in both modes', async () => {
  const page = await chromium.visit(server.url);
  const fetched: string[] = [];
  page.context().on('request', (request) => fetched.push(request.url()));
  const answers = await page.evaluate(async () => {
    const db = await sinter.Database.open();
    await db.exec('CREATE TABLE t AS SELECT i FROM generate_series(1, 300000) g(i)');
    const sql = "SELECT upper('é'), max(upper(chr(1072 + (i % 3)::INTEGER) || to_hex(i))) FROM t";
    const answer = async (mode: 'compiled' | 'interpreted') => (await db.query(sql, [], { mode })).rows()[0];
    return [await answer('interpreted'), await answer('compiled')];
  });
  expect(answers).toEqual([
    ['É', 'ВFFFE'],
    ['É', 'ВFFFE'],
  ]);
  expect(fetched.flatMap((url) => /(\w+)-functions/.exec(url)?.[1] ?? [])).toEqual(['text']);
});

test('the page writes values as text, in results and in nested Arrow values', async () => {
  const page = await chromium.visit(server.url);
  const rows = await page.evaluate(async () => {
    const db = await sinter.Database.open();
    await db.exec('CREATE TABLE t (m VARCHAR)');
    const types = { m: arrow.map(arrow.utf8(), arrow.struct({ x: arrow.float64(), b: arrow.binary() })) };
    await db.insert('t', arrow.tableFromArrays({ m: [new Map([['k', { x: 1.5, b: Uint8Array.of(7) }]])] }, { types }));
    const sql = "SELECT m, DATE '2024-05-17', TIME '09:30', INTERVAL '36 hours' FROM t";
    return (await db.query(sql, [], { exact: true })).rows();
  });
  expect(rows).toEqual([['{"k":{"x":1.5,"b":"\\\\x07"}}', '2024-05-17', '09:30:00', '36:00:00']]);
});

test('a workbook is read, and its library fetched only then', async () => {
  const page = await chromium.visit(server.url);
  const fetched: string[] = [];
  page.context().on('request', (request) => fetched.push(request.url()));
  await page.evaluate(async () => {
    globalThis.db = await sinter.Database.open();
    await db.query('SELECT 1');
  });
  expect(fetched.filter((url) => url.includes('xlsx'))).toEqual([]);
  const rows = await page.evaluate(
    async (bytes) => {
      await db.registerFile('a.xlsx', Uint8Array.from(bytes));
      return (await db.query("SELECT town, day::TEXT FROM 'a.xlsx'")).rows();
    },
    [
      ...workbookOf({
        S: [
          ['town', 'day'],
          ['Köln', shownAs('date', 45351)],
        ],
      }),
    ],
  );
  expect([rows, fetched.filter((url) => url.includes('xlsx')).length]).toEqual([[['Köln', '2024-02-29']], 1]);
});

test('COPY writes each format to the private file system, and a failure changes nothing', async () => {
  const outcome = await inPage(async () => {
    const rows = [];
    for (const path of ['out/t.csv.gz', 'out/t.json', 'out/t.parquet', 'out/t.arrow']) {
      await db.exec(`COPY (SELECT 1 AS n, 'é' AS s) TO '${path}'`);
      await codeOf(db.exec(`COPY (SELECT 1 / (n - 5) FROM generate_series(1, 9) AS g(n)) TO '${path}'`));
      rows.push(...(await db.query(`SELECT * FROM '${path}'`)).rows());
    }
    const kept = await sinter.Database.open('kept.sinter');
    await Promise.all([kept.exec('CREATE TABLE t (n INTEGER)'), kept.close()]);
    return [rows, await codeOf(db.exec("COPY (SELECT 1) TO 'kept.sinter' (FORMAT csv)"))];
  });
  expect(outcome).toEqual([Array(4).fill([1, 'é']), 'IO_ERROR']);
});

test('COPY writes partitions to the private file system, and OVERWRITE removes the old ones', async () => {
  const outcome = await inPage(async () => {
    const copy = (first: number, options = '') =>
      db.exec(`COPY (SELECT n AS k, n FROM generate_series(${first}, ${first + 1}) AS g(n))
        TO 'parts' (FORMAT parquet, COMPRESSION zstd, PARTITION_BY k${options})`);
    await copy(1);
    const refusal = await codeOf(copy(2));
    await copy(2, ', OVERWRITE');
    return [refusal, (await db.query("SELECT n FROM 'parts/*/*.parquet' ORDER BY n")).column('n')];
  });
  expect(outcome).toEqual(['IO_ERROR', [2, 3]]);
});

test('functions and typed queries cross as their source, and what needs a call is refused', async () => {
  const outcome = await inPage(async () => {
    const signature = { args: ['INTEGER'], returns: 'INTEGER' } as const;
    await db.defineFunction('twice', signature, (n) => 2 * n);
    await db.exec('CREATE TABLE t AS SELECT twice(n::INTEGER) AS n FROM generate_series(1, 5) AS g(n)');
    const numbers = db.from<{ n: number }>('t');
    const totals = numbers
      .where((row, least) => row.n > least, 2)
      .groupBy(
        (row) => ({ rest: row.n % 4 }),
        (group) => ({ total: group.sum((row) => row.n) }),
      )
      .orderBy((row) => row.rest, 'desc');
    const outside = (await db.query(...sinter.sql`SELECT ${3}`)).rowCount;
    return [
      await totals.objects({ mode: 'compiled' }),
      await codeOf(db.defineFunction('shifted', signature, (n) => n + outside)),
      await codeOf(numbers.where((row) => row.n > outside).query()),
      await codeOf(db.loadFunctions('pricing.ts')),
    ];
  });
  expect(outcome).toEqual([
    [
      { rest: 2, total: 16 },
      { rest: 0, total: 12 },
    ],
    'UNSUPPORTED',
    'UNSUPPORTED',
    'UNSUPPORTED',
  ]);
});

test('a query that outgrows its memory spills, and leaves no file', async () => {
  const outcome = await inPage(async () => {
    const small = await sinter.Database.open(undefined, { memoryLimit: 8_000_000 });
    const result = await small.query(
      'SELECT count(*) FROM (SELECT DISTINCT n::BIGINT * 7919 FROM generate_series(1, 1500000) g(n))',
    );
    await small.close();
    const left = [];
    const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle('.sinter-temporary');
    for await (const name of folder.keys()) left.push(name);
    return [result.rows(), result.stats.spilledBytes > 0, left];
  });
  expect(outcome).toEqual([[[1_500_000]], true, []]);
});

test('what was committed is there after a reload, and a second writer is refused', async () => {
  const page = await chromium.visit(server.url);
  const second = await page.evaluate(async () => {
    const db = await sinter.Database.open('data/shop.sinter');
    await db.exec("CREATE TABLE t AS SELECT n, 'ü' || n AS s FROM generate_series(1, 100000) AS g(n); CHECKPOINT");
    await db.exec("INSERT INTO t VALUES (0, 'logged'); BEGIN; DELETE FROM t");
    return codeOf(sinter.Database.open('data/shop.sinter'));
  });
  expect(second).toBe('LOCKED');
  await page.reload();
  const rows = await page.evaluate(async () => {
    const db = await sinter.Database.open('data/shop.sinter');
    return (await db.query('SELECT count(*), min(s), max(s) FROM t', [], { mode: 'compiled' })).rows();
  });
  expect(rows).toEqual([[100_001, 'logged', 'ü99999']]);
});

test('gzip may have several members, and damage to any is noticed', async () => {
  const lines = (count: number) => '1\n'.repeat(count);
  // Stored as it is, the name in the header reads like the start of a member.
  const parts = [
    gzipSync(Buffer.from('a\x1f\x8b\x08b\n', 'latin1'), { level: 0 }),
    gzipSync(''),
    gzipSync(lines(400_000)),
    gzipSync(lines(40_000), { level: 0 }),
  ];
  const whole = Buffer.concat([...parts, ...Array(50).fill(gzipSync(lines(2)))]);
  const damaged = Buffer.from(whole);
  damaged[parts[0].length - 6] ^= 1;
  const page = await chromium.visit(server.url);
  const outcomes = await page.evaluate(
    async (files) => {
      const db = await sinter.Database.open();
      const found = [];
      for (const file of files) {
        await db.registerFile('t.csv.gz', Uint8Array.from(file));
        const counting = db.query("SELECT count(*) FROM read_csv('t.csv.gz', encoding = 'latin1')");
        found.push(await counting.then((result) => result.rows()[0][0]).catch((error) => error.code));
      }
      return found;
    },
    [whole, damaged, whole.subarray(0, -3), Buffer.concat([whole, Buffer.from('junk')])].map((file) => [...file]),
  );
  expect(outcomes).toEqual([440_100, 'INVALID_FILE', 'INVALID_FILE', 'INVALID_FILE']);
});
