import { type BytesDecompressor, bytesAt, type Codec, type Decompressor } from './codec.ts';
import { decompressHadoopLz4, decompressLz4, decompressLz4Frame } from './lz4.ts';
import { onBytes } from './lz77.ts';
import { decompressSnappy } from './snappy.ts';

/** These work in the caller's memory. The other codecs come from libraries, whose results are copied. */
const KERNELS: Partial<Record<Codec, Decompressor>> = {
  SNAPPY: decompressSnappy,
  LZ4: decompressHadoopLz4,
  LZ4_RAW: decompressLz4,
  LZ4_FRAME: decompressLz4Frame,
};

/** The decompressor of a codec, for arrays. */
export async function loadBytesDecompressor(codec: Codec): Promise<BytesDecompressor> {
  const kernel = KERNELS[codec];
  if (kernel) return onBytes(kernel);
  if (codec === 'ZSTD') return (await import('./zstd.ts')).loadZstdDecompressor();
  if (codec === 'GZIP') return (await import('./zlib.ts')).gunzip;
  if (codec === 'BROTLI') return (await import('./zlib.ts')).loadUnbrotli();
  throw new Error(`the codec ${codec} is not read`);
}

/** The decompressor of a codec. What it needs is loaded once on each thread. */
export async function loadDecompressor(codec: Codec): Promise<Decompressor> {
  const kernel = KERNELS[codec];
  if (kernel) return kernel;
  const decompress = await loadBytesDecompressor(codec);
  return (memory, from, length, to, size) =>
    bytesAt(memory, to, size).set(decompress(bytesAt(memory, from, length), size));
}
