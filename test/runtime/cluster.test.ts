import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Database, type OpenOptions } from '../../runtime/index.ts';
import { clusterSuite } from '../support/cluster-suite.ts';
import { FileServer } from '../support/file-server.ts';

const IN_PROCESS = { master: 'in-process' };

const pair = clusterSuite(Database.open, IN_PROCESS);
const { folder } = pair;

async function opened(options: OpenOptions): Promise<Database> {
  const db = await Database.open(undefined, { warmUp: false, ...options });
  onTestFinished(() => db.close());
  return db;
}

/** The first line of each stage, and the kind of its exchange. */
async function outline(sql: string): Promise<string[]> {
  const stages = (await pair.db.explain(sql)).matchAll(/^stage \d+, (.*)\n +(\w+)/gm);
  return Array.from(stages, ([, place, exchange]) => `${exchange} ${place.replace(folder, '')}`);
}

describe('the stages of', () => {
  const DRIVER = 'in one place, the driver';
  const [HASH, GATHER] = ['hash on the executors', 'gather on the executors'];

  test.for<[string, string[]]>([
    ['SELECT sum(price) FROM sales', [GATHER, `result ${DRIVER}: the groups are few`]],
    ['SELECT shop, sum(price) FROM sales GROUP BY shop', [HASH, GATHER, `result ${DRIVER}`]],
    ['SELECT sum(id) FROM sales JOIN shops USING (shop) GROUP BY shop', [HASH, HASH, GATHER, `result ${DRIVER}`]],
    [
      'SELECT id FROM sales JOIN shops USING (shop) WHERE shops.shop = 5',
      ['broadcast on the executors', GATHER, `result ${DRIVER}`],
    ],
    ['SELECT rank() OVER (PARTITION BY shop ORDER BY id) FROM sales', [HASH, GATHER, `result ${DRIVER}`]],
    ['SELECT rank() OVER (ORDER BY id) FROM sales', [GATHER, `result ${DRIVER}: a window has no PARTITION BY`]],
    [
      'SELECT id FROM sales WHERE random() < 0.5',
      [GATHER, `result ${DRIVER}: a function is volatile, or is not compiled`],
    ],
  ])('%s', async ([sql, stages]) => {
    expect(await outline(sql)).toEqual(stages);
  });

  test('a query of stored tables are none', async () => {
    expect(await pair.db.explain('SELECT * FROM regions')).toMatch(/^result .*\n.*\nall runs in one place, the driver/);
  });

  test('a top-N have a limit on each side of the exchange', async () => {
    const plan = await pair.db.explain('SELECT id FROM sales ORDER BY price DESC, id LIMIT 3 OFFSET 1');
    expect(plan.match(/limit \d( offset \d)?/g)).toEqual(['limit 4', 'limit 3 offset 1']);
  });
});

async function analysed(sql: string): Promise<number[][]> {
  const lines = (await pair.db.query(`EXPLAIN ANALYZE ${sql}`)).rows().join('\n');
  return Array.from(lines.matchAll(/\[(\d+) tasks?, (\d+) bytes sent\]/g), (match) => match.slice(1).map(Number));
}

test('only the row groups that pruning leaves become tasks', async () => {
  expect((await analysed('SELECT sum(price) FROM sales'))[0][0]).toBe(2);
  expect((await analysed('SELECT sum(price) FROM sales WHERE id BETWEEN 260 AND 270'))[0][0]).toBe(1);
  await pair.expectSame('SELECT count(*), min(year) FROM sales WHERE id < 0');
});

test.for([
  'SELECT shop, n FROM shops LEFT JOIN (SELECT shop, count(*) AS n FROM sales GROUP BY shop) USING (shop) WHERE region = 1 AND shop < 50 ORDER BY 1',
  'SELECT count(*), sum(id) FROM sales JOIN shops USING (shop) WHERE region < 2',
])("a join's keys are sent ahead: %s", async (sql) => {
  expect(await pair.db.explain(sql)).toMatch(/hash .*\n(.*aggregate.*\n)? +semi join/);
  await pair.expectSame(sql);
});

test('a stream, a pivot, a recursion and a single file get their rows from the executors', async () => {
  await pair.expectSame(async (db) => {
    const rows = [];
    for await (const batch of db.stream('SELECT id FROM sales WHERE price = 1')) rows.push(...batch.rows());
    return rows;
  });
  await pair.expectSame('PIVOT (SELECT year, item, price FROM sales) ON year USING sum(price) ORDER BY item');
  await pair.expectSame(`WITH RECURSIVE path(id) AS (SELECT max(id) FROM sales UNION SELECT shop FROM path JOIN sales USING (id))
    SELECT * FROM path ORDER BY id`);
  await pair.expectSame(async (db) => {
    await db.exec(`COPY (SELECT id, item FROM sales WHERE price = 2) TO '${folder}/one.csv'`);
    return readFileSync(`${folder}/one.csv`, 'utf8');
  });
});

test('a table that is filled from the executors outlives their parcels', () =>
  pair.expectSame(async (db) => {
    await db.exec('CREATE TABLE kept AS SELECT id, item FROM sales; INSERT INTO kept SELECT id, item FROM sales');
    return (await db.query('SELECT sum(id), max(item) FROM kept')).rows();
  }));

test('text files and registered files are read on the driver', async () => {
  for (const db of [pair.db, pair.alone]) {
    await db.registerFile('own.parquet', readFileSync(`${folder}/shops.parquet`));
    await db.exec(`COPY regions TO '${folder}/regions.csv'`);
  }
  const sql = `SELECT name, sum(price) FROM sales JOIN 'own.parquet' USING (shop) JOIN '${folder}/regions.csv' USING (region) GROUP BY 1 ORDER BY 1`;
  expect((await outline(sql)).join()).toContain('own.parquet is not Parquet that the executors reach');
  await pair.expectSame(sql);
});

test('a file that changes under a job is an error', async () => {
  pair.onStage = () => utimesSync(`${folder}/shops.parquet`, 1, 1);
  await expect(pair.db.query('SELECT sum(region) FROM shops')).rejects.toThrow(
    'does not see the file that the driver saw',
  );
});

test('tasks spill within the limit of their executor', async () => {
  await pair.alone.exec(
    `COPY (SELECT 'user ' || i AS name FROM generate_series(1, 60000) AS s(i)) TO '${folder}/users.parquet' (ROW_GROUP_SIZE 2000)`,
  );
  const db = await opened({
    spark: { ...IN_PROCESS, conf: { 'spark.sinter.memoryLimit': '1m', 'spark.sinter.broadcastBytes': '0' } },
  });
  const sql = `SELECT count(DISTINCT name) FROM '${folder}/users.parquet'`;
  expect((await db.query(sql)).rows()).toEqual([[60_000]]);
});

test('the executors read URLs, and write to S3', async () => {
  const server = await FileServer.start({
    'lake/shops.parquet': readFileSync(`${folder}/shops.parquet`),
    'lake/out/odd=7/old.parquet': 'x',
  });
  const db = await opened({
    spark: IN_PROCESS,
    networkAccess: true,
    s3: { endpoint: server.url, accessKeyId: 'id', secretAccessKey: 'key' },
  });
  await db.exec(
    `COPY (SELECT shop, shop % 2 AS odd FROM '${server.url}/lake/shops.parquet') TO 's3://lake/out' (FORMAT parquet, PARTITION_BY odd, OVERWRITE)`,
  );
  const written = ['0/data_0', '0/data_1', '1/data_0', '1/data_1'].map((name) => `lake/out/odd=${name}.parquet`);
  expect([...server.files.keys()].sort()).toEqual([...written, 'lake/shops.parquet']);
  expect((await db.query(`SELECT count(*), sum(shop), sum(odd) FROM 's3://lake/out'`)).rows()).toEqual([
    [800, 319_600, 400],
  ]);
});

test('a missing Spark or Java is named', async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const name of ['PATH', 'SPARK_HOME', 'JAVA_HOME']) vi.stubEnv(name, folder);
  const db = await opened({ spark: { master: 'local' } });
  const query = () => db.query(`SELECT sum(region) FROM '${folder}/shops.parquet'`);
  await expect(query()).rejects.toThrow('Spark is missing');
  writeFileSync(`${folder}/spark-submit`, '', { mode: 0o755 });
  await expect(query()).rejects.toThrow('Java is missing');
  // As Spark does, this ignores the java on the PATH, and ends on a line that does not tell the cause.
  writeFileSync(`${folder}/java`, '', { mode: 0o755 });
  writeFileSync(`${folder}/spark-submit`, '#!/bin/sh\n"$JAVA_HOME/bin/java"\necho bad array subscript >&2\n');
  vi.stubEnv('JAVA_HOME', `${folder}/gone`);
  await expect(query()).rejects.toThrow(`Java is missing: JAVA_HOME is "${folder}/gone"`);
});

test('wrong options are refused', async () => {
  for (const spark of ['yarn', {}, { master: 'yarn', conf: { a: 1 } }, { master: 'yarn', config: {} }])
    await expect(opened({ spark } as OpenOptions)).rejects.toThrow('option "spark" must be');
  const db = await opened({ spark: { ...IN_PROCESS, conf: { 'spark.sinter.memory': '1g' } } });
  await expect(db.query(`FROM '${folder}/shops.parquet'`)).rejects.toThrow('unknown setting "spark.sinter.memory"');
});

test('false statistics in a file send the statement back to the driver', async () => {
  const data = [1, 2, 2_000_000_000, 3];
  const bytes = Buffer.from(
    parquetWriteBuffer({ codec: 'UNCOMPRESSED', columnData: [{ name: 'n', type: 'INT32', data }] }),
  );
  const [most, footer] = [
    Buffer.from(Int32Array.of(data[2]).buffer),
    bytes.length - 8 - bytes.readUint32LE(bytes.length - 8),
  ];
  for (let at = bytes.indexOf(most, footer); at >= 0; at = bytes.indexOf(most, at)) bytes.writeInt32LE(3, at);
  writeFileSync(`${folder}/lying.parquet`, bytes);
  const result = await pair.db.query(`SELECT n FROM '${folder}/lying.parquet' GROUP BY n ORDER BY n`);
  expect(result.column('n')).toEqual([1, 2, 3, 2_000_000_000]);
  expect(result.notices.join()).toContain('runs on the driver alone');
});

test('lists and structs are read in tasks, and pass through exchanges', async () => {
  const rows = 'SELECT id, shop, [price, id] AS numbers, {item: item, price: price} AS sold FROM sales';
  await pair.alone.exec(`COPY (${rows}) TO '${folder}/nested.parquet' (ROW_GROUP_SIZE 1000)`);
  for (const db of [pair.db, pair.alone])
    await db.exec(`SET nested_values = on; CREATE VIEW nested AS FROM '${folder}/nested.parquet'`);
  await pair.expectSame(
    'SELECT sold.item, sum(n), max(len(numbers)) FROM nested, unnest(numbers) AS u(n) GROUP BY 1 ORDER BY 1',
  );
  await pair.expectSame('SELECT sum(n) FROM nested, unnest(numbers) AS u(n)');
  await pair.expectSame('SELECT max(len(numbers)) FROM nested');
  await pair.expectSame('SELECT numbers, sold FROM nested JOIN shops USING (shop) ORDER BY id');
});
