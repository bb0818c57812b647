import type { Compressor } from './codec.ts';
import { compressLz4 } from './lz4.ts';
import { compressSnappy } from './snappy.ts';

export type WrittenCodec = 'SNAPPY' | 'LZ4_RAW' | 'ZSTD' | 'GZIP';

/** The compressor of a codec. What it needs is loaded once on each thread. */
export async function loadCompressor(codec: WrittenCodec, zstdLevel?: number): Promise<Compressor> {
  if (codec === 'SNAPPY') return compressSnappy;
  if (codec === 'LZ4_RAW') return compressLz4;
  return codec === 'ZSTD'
    ? (await import('./zstd.ts')).loadZstdCompressor(zstdLevel)
    : (await import('./zlib.ts')).gzip;
}
