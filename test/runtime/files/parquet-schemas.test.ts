import * as flechette from '@uwdata/flechette';
import { parquetMetadata, type SchemaElement } from 'hyparquet';
import { ByteWriter, parquetWriteBuffer } from 'hyparquet-writer';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { expect, test } from 'vitest';
import { DuckDb } from '../../../bench/duckdb.ts';
import { decodeHybrid, hybridOfPacked } from '../../../storage/external/parquet/decode/hybrid.ts';
import { MODES } from '../../support/modes.ts';
import { linesOf, type Place, read, withFiles } from './reading.ts';

type Writing = Parameters<typeof parquetWriteBuffer>[0];

const group = (
  name: string,
  repetition_type: SchemaElement['repetition_type'],
  num_children: number,
  more = {},
): SchemaElement => ({ name, repetition_type, num_children, ...more });
const leaf = (name: string, repetition_type: SchemaElement['repetition_type'], more = {}): SchemaElement => ({
  name,
  repetition_type,
  type: 'INT32',
  ...more,
});

const [LIST, MAP] = [{ converted_type: 'LIST' }, { converted_type: 'MAP' }];
const ROOT = { name: 'root', num_children: 1 };

/** A file of one column. Its pages are written for one schema, and its footer then gets another with the same levels. */
function fileOf(
  data: unknown[],
  written: SchemaElement[],
  declared = written,
  kvMetadata?: Writing['kvMetadata'],
): Uint8Array {
  const buffer = parquetWriteBuffer({
    schema: [ROOT, ...written],
    columnData: [{ name: 'c', data }],
    kvMetadata,
    statistics: false,
  });
  const [metadata, writer] = [parquetMetadata(buffer), new ByteWriter()];
  writer.appendBytes(new Uint8Array(buffer, 0, buffer.byteLength - 8 - metadata.metadata_length));
  writeMetadata(writer, { ...metadata, schema: [ROOT, ...declared] });
  writer.appendBytes(Buffer.from('PAR1'));
  return new Uint8Array(writer.getBuffer());
}

const LISTS = [group('c', 'OPTIONAL', 1, LIST), group('list', 'REPEATED', 1), leaf('element', 'REQUIRED')];
const MAPS = [
  group('c', 'OPTIONAL', 1, MAP),
  group('key_value', 'REPEATED', 2),
  leaf('key', 'REQUIRED'),
  leaf('value', 'OPTIONAL'),
];

test.for<[string, SchemaElement[], string]>([
  ['only a logical type', LISTS.with(0, group('c', 'OPTIONAL', 1, { logical_type: { type: 'LIST' } })), '[1,2]'],
  ['two levels', [LISTS[0], leaf('item', 'REPEATED')], '[1,2]'],
  ['other names', [LISTS[0], group('bag', 'REPEATED', 1), leaf('x', 'REQUIRED')], '[1,2]'],
  ["Avro's structs", LISTS.with(1, group('array', 'REPEATED', 1)), '[{"element":1},{"element":2}]'],
  ["Thrift's structs", LISTS.with(1, group('c_tuple', 'REPEATED', 1)), '[{"element":1},{"element":2}]'],
])('a list with %s', async ([, declared, first]) =>
  expect((await read('t.parquet', fileOf([[1, 2], null, []], LISTS, declared))).rows()).toEqual([
    [first],
    [null],
    ['[]'],
  ]),
);

test.for<[string, SchemaElement[]]>([
  ['only a logical type', MAPS.with(0, group('c', 'OPTIONAL', 1, { logical_type: { type: 'MAP' } }))],
  ['the annotation of its entries', MAPS.with(0, group('c', 'OPTIONAL', 1, { converted_type: 'MAP_KEY_VALUE' }))],
  ['other names', [MAPS[0], group('map', 'REPEATED', 2), leaf('value', 'REQUIRED'), leaf('a.b', 'OPTIONAL')]],
])('a map with %s keeps the order of its keys', async ([, declared]) => {
  const data = [
    new Map([
      [9, 1],
      [2, null],
    ]),
    null,
  ];
  expect((await read('t.parquet', fileOf(data, MAPS, declared))).rows()).toEqual([['{"9":1,"2":null}'], [null]]);
});

const arrowRecord = (type: flechette.DataType) => {
  const stream = flechette.tableToIPC(flechette.tableFromArrays({ c: [] }, { types: { c: type } }), {
    format: 'stream',
  });
  return [{ key: 'ARROW:schema', value: Buffer.from(stream ?? []).toString('base64') }];
};
const PANDAS = [{ key: 'pandas', value: JSON.stringify({ columns: [{ name: 'c', numpy_type: 'timedelta64[ns]' }] }) }];

test.for<[string, object, Writing['kvMetadata'], string[]]>([
  ['an old timestamp', { converted_type: 'TIMESTAMP_MILLIS' }, undefined, ['c TIMESTAMPTZ', '1970-01-02 01:00:00+00']],
  ["Arrow's duration", {}, arrowRecord(flechette.duration(flechette.TimeUnit.MILLISECOND)), ['c INTERVAL', '25:00:00']],
  [
    "Arrow's seconds",
    {},
    arrowRecord(flechette.timestamp(flechette.TimeUnit.SECOND)),
    ['c TIMESTAMP', '1972-11-07 16:00:00'],
  ],
  ["Arrow's date in milliseconds", {}, arrowRecord(flechette.dateMillisecond()), ['c DATE', '1970-01-02']],
  ["pandas' duration", { converted_type: 'TIME_MICROS' }, PANDAS, ['c INTERVAL', '00:01:30']],
  ['a damaged record', {}, [{ key: 'ARROW:schema', value: 'AAAA' }], ['c BIGINT', '90000000']],
])('an integer that is %s', async ([, annotation, records, lines]) => {
  const written = leaf('c', 'REQUIRED', { type: 'INT64' });
  expect(
    linesOf(await read('t.parquet', fileOf([90_000_000n], [written], [{ ...written, ...annotation }], records))),
  ).toEqual(lines);
});

test('levels that are packed from the high bit down', () => {
  const [hybrid, rest] = hybridOfPacked(Uint8Array.of(0b00000101, 0b00111001, 0b01110111, 42), 3, 8);
  expect([[...decodeHybrid(hybrid, 3, new Int32Array(8))], [...rest]]).toEqual([[0, 1, 2, 3, 4, 5, 6, 7], [42]]);
});

async function withDuckDb(
  select: string,
  options: string,
  use: (place: Place, duckdb: DuckDb) => Promise<void>,
): Promise<void> {
  const duckdb = await DuckDb.open();
  await withFiles({}, async (place) => {
    await duckdb.exec(`COPY (${select}) TO '${place.folder}/t.parquet' (FORMAT parquet${options})`);
    await use(place, duckdb);
  }).finally(() => duckdb.close());
}

const VARIANTS = {
  '42': '42',
  NULL: 'null',
  "'é' || repeat('x', 70)": `"é${'x'.repeat(70)}"`,
  '900719925474099.301': '900719925474099.301',
  "TIMESTAMP '2020-01-02 03:04:05.000006'": '"2020-01-02 03:04:05.000006"',
  '[1.5::DOUBLE, NULL]': '[1.5,null]',
  "{'a': 1, 'b': [true], 'value': NULL}": '{"a":1,"b":[true],"value":null}',
  "{'__proto__': DATE '2020-01-02', 'a': 'x'}": '{"__proto__":"2020-01-02","a":"x"}',
};

test.for(['INTEGER', 'DOUBLE[]', 'STRUCT(a INTEGER, b BOOLEAN[])'])('a variant that is shredded as %s', (type) =>
  withDuckDb(
    `SELECT unnest([${Object.keys(VARIANTS).map((value) => `(${value})::VARIANT`)}]) AS v`,
    `, SHREDDING {v: '${type}'}`,
    async ({ query }) =>
      expect(linesOf(await query("SELECT * FROM '~/t.parquet'")).slice(1)).toEqual(Object.values(VARIANTS)),
  ),
);

const MIXED = `SELECT i, ('b' || i % 3)::BLOB AS b, (i / 4)::DECIMAL(9,2) AS d, [DATE '2020-01-01' + i::INT] AS l FROM range(5000) t(i)`;

test("the options and the functions about footers give DuckDB's rows", () =>
  withDuckDb(MIXED, ", ROW_GROUP_SIZE 2048, KV_METADATA {k: 'v'}", async ({ db, folder }, duckdb) => {
    const path = `'${folder}/t.parquet'`;
    const texts = (rows: readonly (readonly unknown[])[]) => rows.map((row) => row.map(String));
    const expectSame = async (sql: string, mode: (typeof MODES)[number] = 'interpreted') =>
      expect(texts((await db.query(sql, [], { exact: true, mode })).rows()), sql).toEqual(
        texts(await duckdb.rows(sql)),
      );
    for (const mode of MODES) {
      await expectSame(
        `SELECT b, sum(i), sum(file_row_number) FROM read_parquet([${path}, ${path}], binary_as_string = true, file_row_number = true)
        WHERE file_row_number BETWEEN 2047 AND 2050 GROUP BY b ORDER BY b`,
        mode,
      );
    }
    await expectSame(`SELECT typeof(b) FROM ${path} LIMIT 1`);
    // These are JSON, Sinter's names of types, or bytes.
    const differing = /^(key_value_metadata|column_orders|duckdb_type|key|value)$/;
    for (const name of ['metadata', 'schema', 'file_metadata', 'kv_metadata']) {
      const from = `FROM parquet_${name}(${path})`;
      const names = (await duckdb.rows(`DESCRIBE ${from}`)).map(([column]) => String(column));
      expect((await db.query(`SELECT * ${from}`)).columns.map((column) => column.name)).toEqual(names);
      await expectSame(
        `SELECT ${names.filter((column) => !differing.test(column)).map((column) => `"${column}"`)} ${from}`,
      );
    }
    await expectSame(`SELECT key = 'k', value = 'v' FROM parquet_kv_metadata(${path})`);
  }));
