import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Comparison } from '../../../support/oracle.ts';

const ROWS = `
  SELECT i::INTEGER AS id, i * 1000003 * 1000003 AS wide, nullif(i * 7 % 300, 5)::SMALLINT AS small,
    (i * 13 % 3000 * 0.01)::DECIMAL(15,2) AS price, (i * 0.001)::DECIMAL(22,3) AS long_decimal,
    nullif(i % 1000, 7) * 0.25::DOUBLE AS ratio, (i * 0.5)::FLOAT AS single, i % 3 = 0 AS flag,
    DATE '2020-01-01' + (i // 100)::INTEGER AS day, make_timestamp(i * 1000000)::TIMESTAMP_MS AS moment,
    nullif('k' || i % 5, 'k3') AS kind, 'é' || i * 11 % 5000 AS word, CASE WHEN i % 9 > 0 THEN 'text ' || i END AS note
  FROM range(70000) t(i)`;

const COUNT = 70_000;
const column = <T>(name: string, type: 'INT32' | 'STRING', value: (i: number) => T, encoding?: 'DELTA_BYTE_ARRAY') => ({
  name,
  type,
  encoding,
  data: Array.from({ length: COUNT }, (_, i) => value(i)),
  columnIndex: true,
  offsetIndex: true,
});

const QUERIES = [
  'SELECT * FROM t WHERE id % 997 = 1 OR id > 69990',
  'SELECT kind, count(*), count(small), sum(price), min(note), max(word), sum(ratio) FROM t WHERE small < 200 GROUP BY kind',
  "SELECT word, sum(wide % 1000) FROM t WHERE word LIKE '%77%' AND (small IS NULL OR small IN (1, 2, 250)) GROUP BY word",
  "SELECT day, max(moment), sum(long_decimal) FROM t WHERE day BETWEEN '2021-10-10' AND '2021-10-20' AND flag GROUP BY day",
  "SELECT count(*), sum(a.price) FROM t a JOIN t b ON a.small = b.id WHERE b.note LIKE 'text _1'",
];

describe('Parquet in place, against DuckDB', () => {
  let comparison: Comparison;
  let folder: string;
  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), 'sinter-test-'));
    comparison = await Comparison.open('duckdb');
    await comparison.db.exec('SET threads = 3');
  });
  afterAll(async () => {
    await comparison.close();
    await rm(folder, { recursive: true });
  });

  test.for([
    ['dictionaries', 'COMPRESSION snappy'],
    [
      'deltas and split streams',
      'COMPRESSION zstd, PARQUET_VERSION v2, DICTIONARY_SIZE_LIMIT 20, ROW_GROUP_SIZE 30000',
    ],
  ])('%s', async ([name, options]) => {
    const path = join(folder, `${name}.parquet`);
    await comparison.oracle.exec(`COPY (${ROWS}) TO '${path}' (${options})`);
    await comparison.exec(`CREATE OR REPLACE VIEW t AS SELECT * FROM '${path}'`);
    for (const sql of QUERIES) await comparison.expectSame(sql);
  });

  test('short pages, a page index, and an encoding that the kernels leave to the library', async () => {
    const path = join(folder, 'short.parquet');
    const columnData = [
      column('id', 'INT32', (i) => i),
      column('small', 'INT32', (i) => (i % 7 === 0 || (i > 5000 && i < 9000) ? null : i % 50)),
      column('kind', 'STRING', (i) => (i % 11 === 0 ? null : `k${i % 400}`)),
      column('note', 'STRING', (i) => `text ${i}`, 'DELTA_BYTE_ARRAY'),
    ];
    await writeFile(path, new Uint8Array(parquetWriteBuffer({ columnData, pageSize: 3000, rowGroupSize: COUNT })));
    await comparison.exec(`CREATE OR REPLACE VIEW t AS SELECT * FROM '${path}'`);
    await comparison.expectSame('SELECT * FROM t WHERE id BETWEEN 65530 AND 65540 OR id = 8999');
    await comparison.expectSame('SELECT kind, sum(small), count(small) FROM t WHERE id % 5000 < 3 GROUP BY kind');
    const dump = await comparison.db.explain("SELECT sum(id) FROM t WHERE kind = 'k1'", { format: 'wat' });
    expect(dump).toMatch(/kind: dictionary codes in pages\(bitpack:16\)/);
    expect(dump).toContain('call $read_pages');
  });
});
