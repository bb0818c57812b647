import { readFile, writeFile } from 'node:fs/promises';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { DuckDb } from '../../../../bench/duckdb.ts';
import { sourceOf } from '../../../../storage/external/files/byte-source.ts';
import { ParquetFile } from '../../../../storage/external/parquet/file.ts';
import { SEED, seeds } from '../../../property/settings.ts';
import { MODES } from '../../../support/modes.ts';
import { withFiles } from '../reading.ts';

type Options = Parameters<typeof parquetWriteBuffer>[0];

const parquetOf = (options: Options) => Buffer.from(parquetWriteBuffer({ codec: 'UNCOMPRESSED', ...options }));
const int32 = (value: number) => Buffer.from(Int32Array.of(value).buffer);
const footerStart = (bytes: Buffer) => bytes.length - 8 - bytes.readUint32LE(bytes.length - 8);

function replaceAll(bytes: Buffer, from: Buffer, to: Buffer, start: number): Buffer {
  for (let at = bytes.indexOf(from, start); at >= 0; at = bytes.indexOf(from, at + 1)) to.copy(bytes, at);
  return bytes;
}

describe.for(MODES)('%s', (mode) => {
  const options = { mode, checked: true };

  test('false bounds cost a restart, and no check', () => {
    const data = [1, 2, 2_000_000_000, 3];
    const bytes = parquetOf({ columnData: [{ name: 'n', type: 'INT32', data }] });
    const lying = replaceAll(bytes, int32(2_000_000_000), int32(3), footerStart(bytes));
    const files = { 'a.parquet': lying, 'b.parquet': lying, 'c.parquet': lying, 'd.parquet': lying };
    return withFiles(
      files,
      async ({ query }) => {
        const result = await query("SELECT n, count(*)::INTEGER FROM '~/a.parquet' GROUP BY n ORDER BY n");
        expect(result.column('n')).toEqual([1, 2, 3, 2_000_000_000]);
        expect(result.notices.join()).toContain('outside the bounds that the statistics give');
        await expect(query("SELECT n * 2 FROM '~/b.parquet'")).rejects.toMatchObject({ code: 'OUT_OF_RANGE' });
        await query("CREATE TABLE t AS SELECT n FROM '~/c.parquet'");
        expect((await query('SELECT n FROM t')).column('n')).toEqual(data);
        await query("COPY (FROM '~/d.parquet') TO '~/d.csv'");
        expect((await query("FROM '~/d.csv'")).column('n').map(Number)).toEqual(data);
      },
      options,
    );
  });

  test('unmarked text is text where another file marks it', () => {
    const city = (type: 'STRING' | 'BYTE_ARRAY', name: string | Uint8Array) =>
      parquetOf({ columnData: [{ name: 'city', type, data: [name] }] });
    const files = {
      'big=true/a.parquet': city('STRING', 'Tromsø'),
      'big=false/b.parquet': city('BYTE_ARRAY', new TextEncoder().encode('Tromsø')),
    };
    return withFiles(
      files,
      async ({ query }) => {
        await query("CREATE TABLE t AS SELECT city FROM read_parquet('~/*/*.parquet', hive_partitioning = false)");
        expect((await query('SELECT DISTINCT city FROM t')).rows()).toEqual([['Tromsø']]);
        expect((await query("SELECT big, city FROM '~/*/*.parquet' ORDER BY big")).rows()).toEqual([
          [false, 'Tromsø'],
          [true, 'Tromsø'],
        ]);
      },
      options,
    );
  });

  test('a file that has changed is read afresh', () =>
    withFiles(
      {},
      async ({ query, folder }) => {
        for (const n of [1, 2_000_000]) {
          await writeFile(`${folder}/t.parquet`, parquetOf({ columnData: [{ name: 'n', type: 'INT32', data: [n] }] }));
          expect((await query("SELECT n FROM '~/t.parquet'")).rows()).toEqual([[n]]);
        }
      },
      options,
    ));

  test('damaged pages give rows or a refusal, and no stray access', () =>
    withFiles(
      {},
      async ({ query, folder }) => {
        const duckdb = await DuckDb.open();
        const rows = `SELECT i::INTEGER AS a, nullif(i % 5, 0) * 9999999999 AS b, nullif(i, 9) * 0.5::DOUBLE AS c, i % 2 = 0 AS d,
          'é' || i AS e, nullif('k' || i % 3, 'k0') AS f, (i * 0.1)::DECIMAL(25,1) AS g FROM range(70) t(i)`;
        const wholes: Buffer[] = [];
        for (const version of ['v1', 'v2']) {
          await duckdb.exec(
            `COPY (${rows}) TO '${folder}/t.parquet' (COMPRESSION uncompressed, PARQUET_VERSION ${version})`,
          );
          wholes.push(await readFile(`${folder}/t.parquet`));
        }
        await duckdb.close();
        const edit = fc.tuple(fc.noBias(fc.nat(2 ** 20)), fc.nat(255));
        const property = fc.asyncProperty(
          fc.constantFrom(...wholes),
          fc.array(edit, { minLength: 1, maxLength: 3 }),
          async (whole, edits) => {
            const bytes = Buffer.from(whole);
            for (const [at, byte] of edits) bytes[4 + (at % (footerStart(whole) - 4))] = byte;
            await writeFile(`${folder}/t.parquet`, bytes);
            const outcome = await query("SELECT * FROM '~/t.parquet'").then(
              (result) => `${result.rows().length} rows`,
              ({ name, code, stack }) => (name === 'SinterError' && code !== 'INTERNAL' ? code : stack),
            );
            expect(outcome).toMatch(/^(70 rows|INVALID_FILE|INVALID_VALUE|OUT_OF_RANGE)$/);
          },
        );
        await fc.assert(property, { seed: SEED, numRuns: 60 * seeds(1).length, endOnFailure: true });
      },
      options,
    ));
});

test('a page that holds no survivor is never opened', async () => {
  const ids = Array.from({ length: 4000 }, (_, i) => i);
  const columnData: Options['columnData'] = [
    { name: 'id', type: 'INT32', data: ids },
    { name: 'note', type: 'STRING', data: ids.map((i) => `note ${i}.`) },
  ];
  const bytes = parquetOf({ columnData, pageSize: 2000, rowGroupSize: ids.length });
  expect((await ParquetFile.open(sourceOf('t', bytes))).rowGroups).toHaveLength(1);
  bytes[bytes.indexOf('note 2000.')] = 0xff;
  await withFiles(
    { 't.parquet': bytes },
    async ({ query }) => {
      const notes = (rest: number) => query(`SELECT note FROM '~/t.parquet' WHERE id % 3000 = ${rest}`);
      expect((await notes(5)).column('note')).toEqual(['note 5.', 'note 3005.']);
      await expect(notes(2001)).rejects.toThrow('column "note": not valid Parquet (a text is not valid UTF-8)');
    },
    { mode: 'compiled' },
  );
});

test('pages that would fill the memory are left to the general way', () => {
  const data = Float64Array.from({ length: 40_000 }, (_, i) => i);
  const columnData = [...'abcdefgh'].map((name) => ({ name, type: 'DOUBLE' as const, data }));
  return withFiles(
    { 't.parquet': parquetOf({ columnData, codec: 'SNAPPY', rowGroupSize: data.length }) },
    async ({ query, db }) => {
      const sums = await query("SELECT sum(a + b + c + d + e + f + g + h) FROM '~/t.parquet'");
      expect(sums.rows()).toEqual([[4 * 39_999 * 40_000]]);
      expect(db.memoryUsage().tableBytes).toBe(0);
    },
    { memoryLimit: 2 ** 21 },
  );
});
