import { readFile } from 'node:fs/promises';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { afterAll, expect, test } from 'vitest';
import { DuckDb } from '../../../../bench/duckdb.ts';
import type { FileColumn } from '../../../../ir/files.ts';
import { formatScalar } from '../../../../ir/scalar.ts';
import { BIGINT, DOUBLE, INTEGER, VARCHAR } from '../../../../ir/types.ts';
import { sourceOf } from '../../../../storage/external/files/byte-source.ts';
import { DecompressionBudget } from '../../../../storage/external/files/decompression-budget.ts';
import { appendSources } from '../../../../storage/external/interchange/append.ts';
import { ParquetFile } from '../../../../storage/external/parquet/file.ts';
import { appendParquet } from '../../../../storage/external/parquet/load/append.ts';
import { stretchesOf } from '../../../../storage/external/parquet/load/stretches.ts';
import { ParquetSource } from '../../../../storage/external/parquet/read.ts';
import { Table } from '../../../../storage/internal/table.ts';
import { Memory } from '../../../../storage/memory/memory.ts';
import { withFolder } from '../../../support/folder.ts';
import { contentsOf, listOf } from '../../tables.ts';
import { fakeThreads } from './fake-threads.ts';

const duckdb = await DuckDb.open();
afterAll(() => duckdb.close());

const written = (query: string, options: string) =>
  withFolder(async (folder) => {
    await duckdb.exec(`COPY (${query}) TO '${folder}/t.parquet' (${options})`);
    return readFile(`${folder}/t.parquet`);
  });

/** The arguments for a load of some files. By default the table has the columns of the first. */
async function loadOf(
  files: Uint8Array[],
  threads = fakeThreads(2, 1024),
  columns?: FileColumn[],
  memory = new Memory(),
) {
  const notices = new Set<string>();
  const sources: ParquetSource[] = [];
  for (const bytes of files) {
    const source = sourceOf('t.parquet', bytes);
    const reading = {
      source,
      notify: (text: string) => notices.add(text),
      allowance: DecompressionBudget.of([source], Infinity),
    };
    sources.push(new ParquetSource(await ParquetFile.open(source), reading));
  }
  const definitions = (columns ?? sources[0].columns).map((column) => ({ notNull: false, ...column }));
  const table = Table.empty(memory, { name: 't', columns: definitions, keys: [] });
  const positionsIn = (source: { columns: readonly FileColumn[] }) =>
    definitions.map(({ name }) => source.columns.findIndex((column) => column.name === name));
  return { args: [table, sources, { positionsIn, threads, defaults: definitions.map(() => 7) }] as const, notices };
}

async function byKernels(...options: Parameters<typeof loadOf>): Promise<Table> {
  const table = await appendParquet(...(await loadOf(...options)).args);
  expect(table).toBeDefined();
  return table as Table;
}

const textsOf = (table: Table) =>
  contentsOf(table).map((row) =>
    row.map((value, at) => (value === null ? null : formatScalar(table.columns[at].type, value))),
  );

const VALUES = [
  'k % 3 = 0',
  '(k % 200 - 100)::TINYINT',
  '(k * 400009 - 2000000000)::INTEGER',
  '(4000000000 + k)::UINTEGER',
  'k * 1000003::BIGINT',
  '(hash(k) >> 1)::BIGINT - 4611686018427387904',
  '(k * 1001 * 0.01)::DECIMAL(30,2)',
  '(k + 0.25)::FLOAT',
  '-k - 0.5::DOUBLE',
  "DATE '1969-12-01' + k::INT",
  "TIMESTAMP '2001-02-03' + to_seconds(k)",
  "repeat('é', (k % 70)::INT) || CASE WHEN k > 0 THEN k::VARCHAR ELSE '' END",
];

test.each([
  ['plain values', 'i', 'ROW_GROUP_SIZE 2048, DICTIONARY_SIZE_LIMIT 1', fakeThreads(2, 1024)],
  ['dictionaries', 'i * 7 % 90', 'ROW_GROUP_SIZE 2048, COMPRESSION zstd', fakeThreads(2, 1024)],
  ['several dictionaries for a group', 'i // 50', 'ROW_GROUP_SIZE 2048', fakeThreads(2, 4096)],
  ['deltas and streams, on one thread', 'i', 'PARQUET_VERSION v2, COMPRESSION uncompressed', fakeThreads(1, 1024)],
])('the kernels load what DuckDB wrote as %s', async (_, key, options, threads) => {
  const values = VALUES.map((value, at) => `CASE WHEN i < 2048 OR i % ${at + 2} > 0 THEN ${value} END`);
  const select = (suffix: string) =>
    `SELECT ${values.map((value, at) => `(${value})${suffix} AS c${at}`)} FROM (SELECT i, ${key} AS k FROM range(4500) t(i))`;
  const table = await byKernels([await written(select(''), options)], threads);
  expect(textsOf(table)).toEqual(await duckdb.rows(select('::VARCHAR')));
  expect(threads.outputs > 0).toBe(threads.count > 1);
  expect(table.groups.map(({ full }) => full)).toEqual(table.groups.map((_, at) => at < table.groups.length - 1));
});

const ROWS = listOf(9000, (row) => [row % 11 === 0 ? null : row, `text ${row % 300}`]);

/** Its pages end at other rows in each column. */
const paged = (rows: unknown[][], rowGroupSize: number | number[]) =>
  new Uint8Array(
    parquetWriteBuffer({
      columnData: [
        { name: 'n', type: 'INT32', data: rows.map(([n]) => n) },
        { name: 's', type: 'STRING', data: rows.map(([, s]) => s) },
      ],
      rowGroupSize,
      pageSize: 1500,
    }),
  );

test('a long row group is cut between its pages, and a lost task is done again', async () => {
  let tasks = 0;
  const [memory, threads] = [new Memory(), fakeThreads(2, 1024, () => ++tasks % 3 === 0)];
  const table = await byKernels([paged(ROWS, [100, 9000]), paged(ROWS, 9000)], threads, undefined, memory);
  expect(contentsOf(table)).toEqual([...ROWS, ...ROWS]);
  expect(threads.outputs).toBeGreaterThan(4);
  table.release();
  expect(memory.usedBytes).toBe(0);
});

test("values take the table's types, and a column that the file lacks its default", async () => {
  const columns = [
    { name: 'n', type: VARCHAR },
    { name: 'n', type: DOUBLE },
    { name: 'x', type: BIGINT },
  ];
  const table = await byKernels([paged(ROWS, 3000)], undefined, columns, new Memory({ shared: false }));
  expect(contentsOf(table)).toEqual(ROWS.map(([n]) => [n && String(n), n, 7n]));
});

test('a fault in a late split leaves nothing behind, and the general way words it', async () => {
  const rows = ROWS.map(([n], row) => [n, row === 8000 ? 'x' : '1']);
  const memory = new Memory();
  const { args } = await loadOf([paged(rows, 1024)], undefined, [{ name: 's', type: INTEGER }], memory);
  await expect(appendSources(...args)).rejects.toThrow(/t.parquet, column "s".*x/);
  expect(memory.usedBytes).toBe(0);
});

test('nanoseconds that a worker cuts get their notice', async () => {
  const query = 'SELECT make_timestamp_ns(i * 1000 + (i = 4000)::INT) AS t FROM range(4096) t(i)';
  const { args, notices } = await loadOf([await written(query, 'ROW_GROUP_SIZE 2048')]);
  expect((await appendParquet(...args))?.rowCount).toBe(4096);
  expect([...notices]).toEqual(['t.parquet, column "t": nanoseconds were cut to microseconds']);
});

test("Parquet's row groups are joined until they make nearly full groups", () => {
  const cut = (count: number, rows: number) =>
    Array.from(
      stretchesOf(
        listOf(count, () => ({ rows })),
        65536,
      ),
      ({ groups, groupRows }) => [groups.length, groupRows],
    );
  expect(cut(2, 122880)).toEqual([
    [1, 61440],
    [1, 65536],
  ]);
  expect(cut(7, 10000)).toEqual([
    [6, 60416],
    [1, 65536],
  ]);
  expect(cut(4, 100000)).toEqual([
    [3, 60416],
    [1, 65536],
  ]);
});
