import { brotliCompressSync, gzipSync } from 'node:zlib';
import { CompressionType, setCompressionCodec, tableFromArrays, tableToIPC } from '@uwdata/flechette';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { type Contents, linesOf, read, withFiles } from './reading.ts';

const LIMITED = { memoryLimit: 64e6, mode: 'interpreted' } as const;
const REFUSAL = { code: 'LIMIT_EXCEEDED', message: expect.stringContaining('256 MiB') };

const readLimited = (name: string, contents: Contents) =>
  withFiles({ [name]: contents }, ({ query }) => query(`SELECT * FROM '~/${name}'`), LIMITED);

const parquetOf = (options: Parameters<typeof parquetWriteBuffer>[0]) =>
  new Uint8Array(parquetWriteBuffer({ statistics: false, ...options }));

/** A frame that does not tell its size, and repeats a byte to 8 GiB. */
const ZSTD_BOMB = Buffer.from(`28b52ffd0038${'02001000'.repeat(65_535)}03001000`, 'hex');

test('gzip may have several members, in any format', async () => {
  const inMembers = (bytes: Uint8Array) =>
    Buffer.concat([bytes.subarray(0, 3), bytes.subarray(0, 0), bytes.subarray(3)].map((part) => gzipSync(part)));
  const files = {
    't.csv.gz': Buffer.from('a\n1\n2\n'),
    't.parquet.gz': parquetOf({ columnData: [{ name: 'a', data: [1, 2] }] }),
  };
  for (const [name, bytes] of Object.entries(files)) {
    expect(linesOf(await read(name, inMembers(bytes))).slice(1)).toEqual(['1', '2']);
  }
});

test('gzip that would be held whole is refused once it outgrows the allowance', async () => {
  const bomb = Buffer.concat([gzipSync('ARROW1\0\0'), ...Array(4000).fill(gzipSync(new Uint8Array(2 ** 20)))]);
  await expect(readLimited('t.arrow.gz', bomb)).rejects.toMatchObject(REFUSAL);
});

test('a page of Parquet cannot unpack further than it may', async () => {
  const columnData = [{ name: 'a', data: [1, 2] }];
  const zstd = parquetOf({ columnData, codec: 'ZSTD', compressors: { ZSTD: () => ZSTD_BOMB } });
  await expect(readLimited('t.parquet', zstd)).rejects.toThrow('a page cannot be decompressed');
  const withBrotli = (BROTLI: (page: Uint8Array) => Uint8Array) =>
    readLimited('t.parquet', parquetOf({ columnData, codec: 'BROTLI', compressors: { BROTLI } }));
  expect(linesOf(await withBrotli((page) => brotliCompressSync(page))).slice(1)).toEqual(['1', '2']);
  await expect(withBrotli(() => brotliCompressSync(new Uint8Array(1e5)))).rejects.toThrow('not valid Parquet');
});

test('nested values that repeat a long entry of a dictionary are refused', async () => {
  const schema = [
    { name: 'root', num_children: 1 },
    { name: 's', repetition_type: 'REQUIRED', num_children: 1 },
    { name: 'x', repetition_type: 'REQUIRED', type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  ] as const;
  const data = Array(3000).fill({ x: 'x'.repeat(100_000) });
  const file = parquetOf({ schema: [...schema], columnData: [{ name: 's', data }], rowGroupSize: 3000 });
  await expect(readLimited('t.parquet', file)).rejects.toMatchObject(REFUSAL);
});

test.for(['file', 'stream'] as const)(
  'the buffers of an Arrow %s cannot unpack further than they may',
  async (format) => {
    setCompressionCodec(CompressionType.ZSTD, { encode: () => ZSTD_BOMB, decode: () => expect.unreachable() });
    const bytes = tableToIPC(tableFromArrays({ a: new Float64Array(40_000) }), { format, codec: CompressionType.ZSTD });
    setCompressionCodec(CompressionType.ZSTD, null as never);
    await expect(readLimited('t.arrow', bytes ?? '')).rejects.toThrow('Destination buffer is too small');
  },
);

test('JSON of many rare keys loads', () => {
  const lines = Array.from({ length: 3000 }, (_, i) => JSON.stringify({ [`k${i % 100}`]: i % 2 ? `v${i}` : i }));
  return withFiles(
    { 't.jsonl': lines.join('\n') },
    async ({ query }) => {
      const rows = (await query("SELECT * FROM '~/t.jsonl' WHERE k98 > 2800 OR k1 = 'v101'")).rows();
      expect(rows.map((row) => row.filter((value) => value !== null))).toEqual([['v101'], [2898n], [2998n]]);
    },
    LIMITED,
  );
});

test('a JSON record cannot have endless keys', () =>
  expect(read('t.json', `{${'"a":1,'.repeat(2 ** 18)}"a":1}`)).rejects.toThrow('over 262144 keys'));
