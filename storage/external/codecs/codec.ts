/** The codecs, by Parquet's names. `LZ4` is in Hadoop's framing, or else raw. `LZ4_FRAME` is Arrow's. */
export type Codec = 'SNAPPY' | 'LZ4' | 'LZ4_RAW' | 'LZ4_FRAME' | 'ZSTD' | 'GZIP' | 'BROTLI';

/** A decompressor may read this far beyond its input, and write this far beyond its output. */
export const OVERRUN_BYTES = 64;

/**
 * Turns `length` bytes at `from` into exactly `size` bytes at `to`, or throws an `Error` that names the damage. It
 * strays no further than {@link OVERRUN_BYTES}, whatever the input. Both counts are below 2 GiB.
 */
export type Decompressor = (memory: WebAssembly.Memory, from: number, length: number, to: number, size: number) => void;

/** A {@link Decompressor} for arrays. The result is the caller's own. */
export type BytesDecompressor = (bytes: Uint8Array, size: number) => Uint8Array;

/** The result is the caller's own. */
export type Compressor = (bytes: Uint8Array) => Uint8Array;

/** Compresses or decompresses a whole file, in bounded memory. */
export type ChunkCodec = (chunks: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>;

/** A view of some bytes of a memory. If another thread has grown that, growing it by nothing renews its buffer. */
export function bytesAt(memory: WebAssembly.Memory, address: number, length: number): Uint8Array {
  if (address + length > memory.buffer.byteLength) memory.grow(0);
  return new Uint8Array(memory.buffer, address, length);
}

export function checkSize(codec: string, found: number, size: number): void {
  if (found !== size) throw new Error(`${codec} data unpacks to ${found} bytes instead of ${size}`);
}

/** Calls `load` once, unless it fails. */
export function loadedOnce<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () => {
    loading ??= load().catch((error) => {
      loading = undefined;
      throw error;
    });
    return loading;
  };
}
