import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { DuckDb } from '../../../bench/duckdb.ts';
import { expectFailure, MODES } from '../../support/modes.ts';
import { type Place, withFiles } from './reading.ts';

let duckdb: DuckDb;
beforeAll(async () => {
  duckdb = await DuckDb.open();
});
afterAll(() => duckdb.close());

const ask = ({ folder }: Place, sql: string) => duckdb.rows(sql.replaceAll('~/', `${folder}/`));
const textOf = ({ folder }: Place, name: string) => readFileSync(`${folder}/${name}`, 'utf8');

/** Each column's type, and its value for a hash `h`, in DuckDB's words. */
const COLUMNS = Object.entries({
  flag: ['BOOLEAN', 'h % 2'],
  tiny: ['TINYINT', 'h % 256 - 128'],
  small: ['SMALLINT', 'h % 65536 - 32768'],
  whole: ['INTEGER', 'h % 4294967296 - 2147483648'],
  big: ['BIGINT', 'h - 9223372036854775808'],
  money: ['DECIMAL(9,2)', '(h % 2000000 - 1000000) / 8'],
  wide: ['DECIMAL(38,3)', "(h - 9223372036854775808) || '12345.' || h % 1000"],
  single: ['REAL', '(h % 2000001 - 1000000) * 10.0 ** (h % 41 - 25)'],
  twice: ['DOUBLE', '(h - 9223372036854775808) * 10.0 ** (h % 590 - 320)'],
  odd: ['DOUBLE', "['nan', 'inf', '-inf', '-0.0', '0', '1.5'][1 + (h % 6)::INTEGER]"],
  words: [
    'VARCHAR',
    `['', ' a', 'a,"b"', 'x\ny', 'é😀', '\\N'][1 + (h % 6)::INTEGER] || repeat('/é/' || h, (h % 5)::INTEGER)`,
  ],
  bytes: ['BLOB', 'unhex(md5(h::VARCHAR)[1 : (h % 5 * 2)::INTEGER])'],
  day: ['DATE', "DATE '0001-01-01' + (h % 3652059)::INTEGER"],
  clock: ['TIME', "TIME '00:00' + to_microseconds((h % 86400000000)::BIGINT)"],
  moment: ['TIMESTAMP', "TIMESTAMP '0001-01-01' + to_microseconds((h % 315537897599000000)::BIGINT)"],
  instant: ['TIMESTAMPTZ', 'to_timestamp((h % 100000000)::BIGINT)'],
  span: ['INTERVAL', 'to_months((h % 30)::INTEGER) + to_milliseconds((h % 100000)::INTEGER)'],
  key: ['UUID', 'md5(h::VARCHAR)'],
});

/** Fills the table `t` of both databases. */
async function fill(place: Place, hash: string): Promise<void> {
  const values = COLUMNS.map(([name, [type, value]]) => `CASE WHEN h % 7 > 0 THEN (${value})::${type} END AS ${name}`);
  const rows = `SELECT i AS id, ${values} FROM (SELECT i, ${hash}::HUGEINT AS h FROM range(1200) r(i))`;
  await ask(place, `COPY (${rows}) TO '~/source.parquet'`);
  await ask(place, "CREATE OR REPLACE TABLE t AS FROM '~/source.parquet'");
  await place.query(`CREATE TABLE t (id BIGINT, ${COLUMNS.map(([name, [type]]) => `${name} ${type}`)})`);
  await place.query("COPY t FROM '~/source.parquet'");
}

describe.for(MODES)('%s', (mode) => {
  const [hash, shape] = mode === 'compiled' ? ['hash(hash(i // 9) % 40)', 'repeated'] : ['hash(i)', 'distinct'];
  test(`DuckDB reads ${shape} values of every type, and their bounds are true`, () =>
    withFiles(
      {},
      async (place) => {
        await fill(place, hash);
        const types = `{id: 'BIGINT', ${COLUMNS.map(([name, [type]]) => `${name}: '${type.replace('BLOB', 'TEXT')}'`)}}`;
        const csv = `SELECT * REPLACE (unhex(bytes[3:]) AS bytes) FROM read_csv('~/o.csv', columns = ${types},
          header = true, auto_detect = false, allow_quoted_nulls = false)`;
        const hashOf = (rows: string) => ask(place, `SELECT count(*), sum(hash(r::VARCHAR)) FROM (${rows}) r`);
        await place.query('DELETE FROM t WHERE id % 100 = 7');
        const wanted = await hashOf('FROM t WHERE id % 100 <> 7');
        for (const source of ['t', '(SELECT * FROM t WHERE id % 100 <> 7)']) {
          await place.query(`COPY ${source} TO '~/o.parquet' (ROW_GROUP_SIZE 500)`);
          await place.query(`COPY ${source} TO '~/o.csv'`);
          expect([await hashOf("FROM '~/o.parquet'"), await hashOf(csv)]).toEqual([wanted, wanted]);
        }
        expect(await ask(place, "DESCRIBE FROM '~/o.parquet'")).toEqual(await ask(place, 'DESCRIBE FROM t'));
        const checks = COLUMNS.filter(([name]) => !['odd', 'span', 'words'].includes(name)).map(
          ([name, [type]]) => `SELECT '${name}' FROM parquet_metadata('~/o.parquet') m,
            (SELECT min(${name}) a, max(${name}) b, count(*) - count(${name}) n FROM t WHERE id % 100 <> 7 AND id < 505)
            WHERE row_group_id = 0 AND path_in_schema = '${name}'
              AND (a, b, n) IS DISTINCT FROM (stats_min_value::${type}, stats_max_value::${type}, stats_null_count)`,
        );
        expect(await ask(place, checks.join(' UNION ALL '))).toEqual([]);
      },
      { mode },
    ));
});

test('floats are spelled as casts spell them', () =>
  withFiles({}, async (place) => {
    const bits = BigUint64Array.from({ length: 4000 }, (_, i) =>
      i < 2048 ? BigInt(i) << 52n : BigInt(i) ** 3n * 0x9e3779b97f4a7c15n,
    );
    await place.db.insert('t', { x: new Float64Array(bits.buffer) });
    const real = 'CASE WHEN abs(x) BETWEEN 1e-24 AND 1e25 THEN x::REAL END';
    await place.query(`COPY (SELECT x, x::TEXT, ${real}, ${real}::TEXT FROM t) TO '~/o.csv' (HEADER false)`);
    const lines = textOf(place, 'o.csv').trimEnd().replace(/\.0,/g, ',').split('\n');
    expect([lines.length, lines.filter((line) => !/^(.+),\1,(.*),\2$/.test(line))]).toEqual([4000, []]);
  }));

test('bounds that are cut or left out lose no row to pruning', () =>
  withFiles({}, async (place) => {
    const long = (text: string) => `repeat('${text}', 300000) || i`;
    const bytes = `'\\x${'ff'.repeat(300)}'::BLOB`;
    await place.query(`COPY (SELECT ${long('é')} AS a, ${long('\u{10ffff}')} AS b, ${bytes} AS c,
      CASE WHEN i = 2 THEN 'NaN'::DOUBLE ELSE i END AS d FROM generate_series(1, 3) s(i)) TO '~/o.parquet'`);
    const filters = `a = repeat('é', 300000) || 2 AND b > repeat('\u{10ffff}', 999) AND c = unhex(repeat('ff', 300)) AND d > 9`;
    expect(await ask(place, `SELECT count(*) FROM '~/o.parquet' WHERE ${filters}`)).toEqual([[1n]]);
    const bounds = await ask(place, "SELECT stats_max_value FROM parquet_metadata('~/o.parquet')");
    expect(bounds.flat()).toEqual([`${'é'.repeat(31)}ê`, null, null, null]);
  }));

test('Parquet has its codec, row groups, dictionaries and legacy annotations', () =>
  withFiles({}, async (place) => {
    await place.query(`CREATE TABLE t AS SELECT i, 'v' || i % 3 AS s, TIME '10:00' AS c, TIMESTAMP '2020-01-01' AS m
      FROM generate_series(1, 2500) g(i)`);
    const codecs = {
      uncompressed: 'UNCOMPRESSED',
      snappy: 'SNAPPY',
      gzip: 'GZIP',
      'zstd, COMPRESSION_LEVEL 9': 'ZSTD',
      lz4: 'LZ4_RAW',
    };
    for (const [option, codec] of Object.entries(codecs)) {
      await place.query(`COPY t TO '~/o.parquet' (COMPRESSION ${option}, ROW_GROUP_SIZE 1_000)`);
      const chunks = `SELECT compression, num_values, encodings LIKE '%DICTIONARY%' FROM parquet_metadata('~/o.parquet')
        WHERE path_in_schema = 's'`;
      expect((await ask(place, chunks)).map(String)).toEqual([1000, 1000, 500].map((rows) => `${codec},${rows},true`));
      expect(String(await ask(place, "SELECT sum(i), max(s) FROM '~/o.parquet'"))).toBe('3126250,v2');
    }
    await place.query("COPY (SELECT s, c, m FROM t WHERE i < 0) TO '~/o.parquet'");
    const annotations = await ask(place, "SELECT converted_type FROM parquet_schema('~/o.parquet') OFFSET 1");
    expect(annotations.flat()).toEqual(['UTF8', 'TIME_MICROS', 'TIMESTAMP_MICROS']);
    expect(await ask(place, "FROM '~/o.parquet'")).toEqual([]);
  }));

test('several threads write what one does', () =>
  withFiles(
    {},
    async (place) => {
      const columns = Array.from({ length: 31 }, (_, at) => `i % ${at + 2} AS c${at}`);
      const rows = `SELECT i, ${columns} FROM generate_series(1, 150000) g(i)`;
      const written = [];
      for (const threads of [1, 2]) {
        await place.query(`SET threads = ${threads}`);
        await place.query(`COPY (${rows}) TO '~/o.csv'`);
        written.push(textOf(place, 'o.csv'));
      }
      expect([written[0] === written[1], written[1].split('\n')[100000].slice(0, 11)]).toEqual([true, '100000,0,1,']);
    },
    { mode: 'compiled' },
  ));

test.for([
  ['FORCE_QUOTE *', 'n,s,d\n"1","a\'b""","2020-01-31"\n'],
  ["FORCE_QUOTE (N), QUOTE '''', ESCAPE '\\', HEADER false", "'1','a\\'b\"',2020-01-31\n"],
  ["NEW_LINE '\\r\\n', SEP '-', ENCODING 'utf-8'", 'n-s-d\r\n1-"a\'b"""-"2020-01-31"\r\n'],
  ["DELIMITER 'b§', HEADER 0, QUOTE '~'", '1b§~a\'b"~b§2020-01-31\n'],
  ["FORMAT ndjson, DATEFORMAT '%d.%m.%Y', OVERWRITE", '{"n":1,"s":"a\'b\\"","d":"31.01.2020"}\n'],
])('the options %s', ([options, text]) =>
  withFiles({}, async (place) => {
    const copy = `COPY (SELECT 1 AS n, 'a''b"' AS s, DATE '2020-01-31' AS d) TO '~/o'`;
    await place.query(`${copy} (${options})`);
    expect(textOf(place, 'o')).toBe(text);
    await place.query(`${copy} (${options}, COMPRESSION gzip)`);
    expect(String(gunzipSync(readFileSync(`${place.folder}/o`)))).toBe(text);
  }),
);

test('options that cannot be honoured are refused by name', () =>
  withFiles({}, async ({ db, folder }) => {
    const refusals = [
      ["FILE_SIZE_BYTES '1MB'", 'UNSUPPORTED', 'FILE_SIZE_BYTES'],
      ["KV_METADATA {a: 'b'}", 'UNSUPPORTED', 'KV_METADATA'],
      ['APPEND', 'INVALID_QUERY', 'APPEND needs PARTITION_BY'],
      ['OVERWRITE false', 'INVALID_QUERY', 'a single file is replaced'],
      ['ROW_GROUP_SIZE 10', 'INVALID_QUERY', 'csv has no option row_group_size'],
      ['FORMAT parquet, ROW_GROUP_SIZE 0', 'INVALID_ARGUMENT', 'row_group_size'],
      ['FORMAT parquet, COMPRESSION brotli', 'INVALID_ARGUMENT', 'brotli'],
      ['COMPRESSION snappy', 'INVALID_ARGUMENT', 'COMPRESSION of csv'],
      ['PARTITION_BY c', 'UNDEFINED_COLUMN', '"c"'],
      ['PARTITION_BY (a, b)', 'INVALID_QUERY', 'no column to write'],
      ['PARTITION_BY a, OVERWRITE, APPEND', 'INVALID_QUERY', 'exclude each other'],
      ["PARTITION_BY a, APPEND, FILENAME_PATTERN 'x'", 'INVALID_QUERY', '{uuid}'],
      ["PARTITION_BY a, FILENAME_PATTERN '../x'", 'INVALID_ARGUMENT', 'filename_pattern'],
    ] as const;
    for (const [options, code, message] of refusals)
      await expectFailure(db, `COPY (SELECT 1 AS a, 2 AS b) TO '${folder}/o' (${options})`, code, message);
    expect(readdirSync(folder)).toEqual([]);
  }));
