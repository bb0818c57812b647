import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { compressedChunks, decompressedChunks } from '../../../../storage/external/codecs/whole-files.ts';
import { linesOf, read, withFiles } from '../../../runtime/files/reading.ts';
import { randomInts } from '../../internal/file/session.ts';
import { damage, isSame, sampleOf } from './samples.ts';

/** From `zstd --check`, of "a\n1\n2\n" and of 20 lines "33". */
const [FIRST, SECOND] = ['28b52ffd0458310000610a310a320a78292e8c', '28b52ffd04584d00001833330a0100f67443c9c375cf'].map(
  (hex) => Buffer.from(hex, 'hex'),
);
const SKIPPABLE = Buffer.from('502a4d1803000000010203', 'hex');

async function* inChunks(bytes: Uint8Array, size: number) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

async function whole(chunks: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const parts = [];
  for await (const chunk of chunks) parts.push(chunk);
  return Buffer.concat(parts);
}

const pack = (bytes: Uint8Array, size: number) => whole(compressedChunks('zstd', inChunks(bytes, size)));
const unpack = (bytes: Uint8Array, size = 1000) => whole(decompressedChunks('zstd', inChunks(bytes, size)));

test('frames are read wherever the chunks are cut', async () => {
  const frames = Buffer.concat([SKIPPABLE, FIRST, await pack(new Uint8Array(0), 1), SECOND, SKIPPABLE]);
  for (const size of [1, 7, 1000]) expect(String(await unpack(frames, size))).toBe(`a\n1\n2\n${'33\n'.repeat(20)}`);
  expect(linesOf(await read('t.csv.zst', frames))).toHaveLength(23);
  for (const sample of [sampleOf(2 ** 19, 2), sampleOf(300_001, 3), new Uint8Array(2 ** 19)]) {
    expect(isSame(await unpack(await pack(sample, 100_000), 50_000), sample)).toBe(true);
  }
});

test('a file of 8 GiB comes a block at a time', async () => {
  const bomb = Buffer.from(`28b52ffd0038${'02001000'.repeat(65_535)}03001000`, 'hex');
  const chunks = decompressedChunks('zstd', inChunks(bomb, bomb.length));
  expect((await chunks.next()).value).toHaveLength(2 ** 17);
  await chunks.return(undefined);
});

test('damage to frames with checksums is noticed', async () => {
  const below = randomInts(1);
  const outcomes = new Set<string>();
  for (let round = 0; round < 500; round++) {
    outcomes.add(await unpack(Buffer.concat([damage(SECOND, below), FIRST])).then(String, () => 'refused'));
  }
  // A frame that is cut to nothing leaves a sound file.
  expect(outcomes).toEqual(new Set(['refused', `${'33\n'.repeat(20)}a\n1\n2\n`, 'a\n1\n2\n']));
});

test.for([
  [FIRST.subarray(0, -1), 'a frame is cut short'],
  [Buffer.concat([FIRST, Buffer.from('more')]), 'a frame has no signature'],
  [Buffer.concat([FIRST.subarray(0, -1), Buffer.of(0)]), 'fails its checksum'],
  [Buffer.from('28b52ffd04380800006101000000000000', 'hex'), 'fails its checksum'],
  [Buffer.from('28b52ffd00a8010000', 'hex'), 'a window of over 128 MiB'],
  [Buffer.from('28b52ffd013807010000', 'hex'), 'needs a dictionary'],
] as const)('a file is refused by its fault: %#', ([bytes, fault]) =>
  expect(read('t.csv.zst', bytes)).rejects.toMatchObject({
    code: 'INVALID_FILE',
    message: expect.stringContaining(fault),
  }),
);

test("DuckDB reads our .zst, and we read DuckDB's and its Parquet in every codec", () =>
  withFiles({}, async ({ folder, query }) => {
    const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
    const duck = await instance.connect();
    const rows = "SELECT i, 'text ' || (i * i % 9973) AS t FROM generate_series(1, 20000) AS s(i)";
    const summary = (from: string) => `SELECT count(*)::INT, sum(i)::INT, sum(length(t))::INT, max(t) FROM ${from}`;
    const expected = (await duck.runAndReadAll(summary(`(${rows})`))).getRows();
    await query(`COPY (${rows}) TO '~/ours.csv.zst'`);
    expect((await duck.runAndReadAll(summary(`'${folder}/ours.csv.zst'`))).getRows()).toEqual(expected);
    const codecs = ['snappy', 'lz4_raw', 'zstd', 'gzip', 'brotli'];
    for (const [name, options] of [
      ['csv.zst', ''],
      ...codecs.map((codec) => [`${codec}.parquet`, `(CODEC ${codec})`]),
    ]) {
      await duck.run(`COPY (${rows}) TO '${folder}/theirs.${name}' ${options}`);
      expect((await query(summary(`'~/theirs.${name}'`))).rows()).toEqual(expected);
    }
    duck.closeSync();
    instance.closeSync();
  }));
