import { brotliCompressSync, constants, gunzipSync, gzipSync } from 'node:zlib';
import { compressors as oracles } from 'hyparquet-compressors';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { describe, expect, test } from 'vitest';
import { type Codec, OVERRUN_BYTES } from '../../../../storage/external/codecs/codec.ts';
import { loadCompressor } from '../../../../storage/external/codecs/compress.ts';
import { crc32 } from '../../../../storage/external/codecs/crc32.ts';
import { loadBytesDecompressor, loadDecompressor } from '../../../../storage/external/codecs/decompress.ts';
import * as web from '../../../../storage/external/codecs/zlib-web.ts';
import { seeds } from '../../../property/settings.ts';
import { randomInts } from '../../internal/file/session.ts';
import { damage, isSame, SAMPLES, sampleOf } from './samples.ts';

const [lz4, zstd] = [await loadCompressor('LZ4_RAW'), await loadCompressor('ZSTD')];

const halves = (bytes: Uint8Array) => [bytes.subarray(0, bytes.length >> 1), bytes.subarray(bytes.length >> 1)];
const bigEndian = (count: number) => Buffer.from(count.toString(16).padStart(8, '0'), 'hex');
const littleEndian = (count: number) => bigEndian(count).reverse();

function hadoopFrame(bytes: Uint8Array): Uint8Array[] {
  const blocks = halves(bytes).flatMap((half) => (half.length > 0 ? [lz4(half)] : []));
  return [bigEndian(bytes.length), ...blocks.flatMap((block) => [bigEndian(block.length), block])];
}

function lz4Frame(bytes: Uint8Array): Uint8Array {
  const [stored, packed] = [halves(bytes)[0], lz4(halves(bytes)[1])];
  const blocks = [littleEndian(2 ** 31 + stored.length), stored, littleEndian(packed.length), packed];
  return Buffer.concat([Buffer.from('04224d18604082', 'hex'), ...blocks, littleEndian(0)]);
}

const FORMS: [string, Codec, (bytes: Uint8Array) => Uint8Array][] = [
  ['Snappy', 'SNAPPY', snappyCompress],
  ['raw LZ4', 'LZ4_RAW', lz4],
  ["Hadoop's LZ4", 'LZ4', (bytes) => Buffer.concat(halves(bytes).flatMap(hadoopFrame))],
  ["raw LZ4 that is called Hadoop's", 'LZ4', lz4],
  ['a frame of LZ4', 'LZ4_FRAME', lz4Frame],
  ['zstd in two frames', 'ZSTD', (bytes) => Buffer.concat(halves(bytes).map(zstd))],
  ['gzip in two members', 'GZIP', (bytes) => Buffer.concat(halves(bytes).map((half) => gzipSync(half)))],
  ['Brotli', 'BROTLI', (bytes) => brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 2 } })],
];

const GUARD = 0xa5;
const PAGE = 2 ** 16;

/** Its last pages lie above 2 GiB. Those that are never touched cost nothing. */
const memory = new WebAssembly.Memory({ initial: 2 ** 15 + 8, maximum: 2 ** 15 + 8, shared: true });
const bytesOfMemory = new Uint8Array(memory.buffer);

/** The input ends where reading too far traps, and the output straddles 2 GiB between guards. */
async function guarded(codec: Codec) {
  const decompress = await loadDecompressor(codec);
  return (input: Uint8Array, size: number): Uint8Array => {
    const [from, to] = [bytesOfMemory.length - OVERRUN_BYTES - input.length, 2 ** 31 - (size >> 1)];
    bytesOfMemory.fill(GUARD, to - 256, to + size + 512).set(input, from);
    try {
      decompress(memory, from, input.length, to, size);
      return bytesOfMemory.slice(to, to + size);
    } finally {
      const guards = [to - 256, to + size + OVERRUN_BYTES].map((at) => bytesOfMemory.subarray(at, at + 256));
      if (!guards.every((guard) => guard.every((byte) => byte === GUARD))) expect.unreachable('a guard was hit');
    }
  };
}

describe.each(FORMS)('%s', (_, codec, compress) => {
  test('unpacks in a memory and in arrays, to exactly its size', async () => {
    const ways = [await guarded(codec), await loadBytesDecompressor(codec)];
    if (codec === 'GZIP') ways.push(web.gunzip);
    for (const sample of SAMPLES) {
      const packed = compress(sample);
      for (const decompress of ways) {
        expect(isSame(decompress(packed, sample.length), sample)).toBe(true);
        expect(() => decompress(packed, sample.length + 1)).toThrow(/data|frame/);
        if (sample.length > 0) expect(() => decompress(packed, sample.length - 1)).toThrow(/data|frame|zstd/);
      }
    }
  });

  test.each(seeds(1))('stays within bounds when damaged, seed %i', async (seed) => {
    const [decompress, below] = [await guarded(codec), randomInts(seed)];
    const failures = new Set<unknown>();
    for (let round = 0; round < 30; round++) {
      const sample = sampleOf(1 + below(round % 2 ? 100 : 12_000), seed + round);
      const packed = compress(sample);
      for (let attempt = 0; attempt < 30; attempt++) {
        try {
          decompress(damage(packed, below), sample.length);
        } catch (error) {
          failures.add((error as Error).constructor);
        }
      }
    }
    expect([...failures]).toEqual([Error]);
  });
});

test.each(['SNAPPY', 'LZ4_RAW', 'ZSTD', 'GZIP'] as const)('another reader unpacks our %s', async (codec) => {
  const [compress, decompress] = [await loadCompressor(codec), await guarded(codec)];
  for (const sample of SAMPLES) {
    const packed = compress(sample);
    // The oracle cannot read LZ4's empty block.
    if (sample.length > 0) expect(isSame(oracles[codec]?.(packed, sample.length) ?? packed, sample)).toBe(true);
    expect(isSame(decompress(packed, sample.length), sample)).toBe(true);
  }
  expect(compress(new Uint8Array(PAGE)).length).toBeLessThan(PAGE / 20);
});

test("Snappy's rare elements: lengths in four bytes, and distances in four", async () => {
  const packed = Buffer.from('0bfc020000006162631b03000000020100', 'hex');
  expect(Buffer.from((await guarded('SNAPPY'))(packed, 11)).toString()).toBe('abcabcabcaa');
});

test('a block of an LZ4 frame may refer to the one before it', async () => {
  // From `lz4 -B4 -BD -BX`.
  const hex = `04224d185440ae0c0100002f61620200${'ff'.repeat(256)}e65062616261621af88429440000002f61620200${'ff'.repeat(56)}a1506162656e644d47948d00000000b83ad7fe`;
  const text = `${'ab'.repeat(40_000)}end`;
  expect(Buffer.from((await guarded('LZ4_FRAME'))(Buffer.from(hex, 'hex'), text.length)).toString()).toBe(text);
});

test("a browser's gzip and Brotli agree with Node's, and its gzip notices damage", async () => {
  const [sample, below] = [sampleOf(3000, 1), randomInts(1)];
  expect(isSame(gunzipSync(web.gzip(sample)), sample)).toBe(true);
  expect(isSame((await web.loadUnbrotli())(brotliCompressSync(sample), sample.length), sample)).toBe(true);
  const packed = gzipSync(sample);
  const outcomes = Array.from({ length: 200 }, () => {
    try {
      return isSame(web.gunzip(damage(packed, below), sample.length), sample);
    } catch {
      return 'refused';
    }
  });
  expect(new Set(outcomes)).toEqual(new Set([true, 'refused']));
});

test("CRC-32 is that of gzip's trailer", () => {
  const sample = sampleOf(40_000, 2);
  const from = 2 ** 31 - 1001;
  bytesOfMemory.set(sample, from);
  for (const length of [0, 1, 3, 295, 296, 311, 312, 313, 620, 16_383, 16_384, 16_385, 32_768, 40_000]) {
    const packed = gzipSync(sample.subarray(0, length), { level: 0 });
    expect(crc32(memory, from, length)).toBe(packed.readInt32LE(packed.length - 8));
  }
});
