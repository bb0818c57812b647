import { pipeline } from 'node:stream';
import { brotliDecompressSync, createGunzip, gunzipSync, gzipSync, type ZlibOptions } from 'node:zlib';
import { type BytesDecompressor, type ChunkCodec, type Compressor, checkSize } from './codec.ts';

// Gzip and Brotli, from Node's own library. The browser build puts zlib-web.ts in this module's place.

/** Zlib takes no smaller chunks. */
const MIN_CHUNK_BYTES = 64;

/** A small result lies in a pool that Node shares with others. */
const owned = (bytes: Buffer): Uint8Array =>
  bytes.byteOffset === 0 ? new Uint8Array(bytes.buffer, 0, bytes.length) : new Uint8Array(bytes);

const exactly =
  (codec: string, decompress: (bytes: Uint8Array, options: ZlibOptions) => Buffer): BytesDecompressor =>
  (bytes, size) => {
    let output: Buffer;
    try {
      output = decompress(bytes, { chunkSize: size + MIN_CHUNK_BYTES, maxOutputLength: size + 1 });
    } catch (cause) {
      const isTooLong = (cause as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
      const complaint = isTooLong ? 'unpacks to more bytes than it should' : `is damaged: ${(cause as Error).message}`;
      throw new Error(`${codec} data ${complaint}`, { cause });
    }
    checkSize(codec, output.length, size);
    return owned(output);
  };

export const gunzip = exactly('gzip', gunzipSync);

export const loadUnbrotli = async (): Promise<BytesDecompressor> => exactly('Brotli', brotliDecompressSync);

export const gzip: Compressor = (bytes) => owned(gzipSync(bytes));

/** A failure on either side comes out of the last stream. */
export const gunzipChunks: ChunkCodec = (chunks) => pipeline(chunks, createGunzip({ chunkSize: 1 << 16 }), () => {});
