import { type BytesDecompressor, bytesAt, type Codec, checkSize, type Decompressor } from './codec.ts';
import { decompressHadoopLz4, decompressLz4 } from './lz4.ts';
import { onBytes } from './lz77.ts';
import { decompressSnappy } from './snappy.ts';

export { type BytesDecompressor, type Codec, type Decompressor, OVERRUN_BYTES } from './codec.ts';

const KERNELS: Partial<Record<Codec, Decompressor>> = {
  SNAPPY: decompressSnappy,
  LZ4: decompressHadoopLz4,
  LZ4_RAW: decompressLz4,
};

/** The decompressor of a codec, for arrays. */
export async function loadBytesDecompressor(codec: Codec): Promise<BytesDecompressor> {
  const kernel = KERNELS[codec];
  if (kernel) return onBytes(kernel);
  const decompress = (await import('hyparquet-compressors')).compressors[codec];
  if (!decompress) throw new Error(`the codec ${codec} is not read`);
  return (bytes, size) => {
    const output = decompress(bytes, size);
    checkSize(codec, output.length, size);
    return output;
  };
}

/** The decompressor of a codec. What it needs is loaded once on each thread. */
export async function loadDecompressor(codec: Codec): Promise<Decompressor> {
  const kernel = KERNELS[codec];
  if (kernel) return kernel;
  const decompress = await loadBytesDecompressor(codec);
  return (memory, from, length, to, size) =>
    bytesAt(memory, to, size).set(decompress(bytesAt(memory, from, length).slice(), size));
}
