import { Gunzip, gzipSync } from 'fflate';
import { viewOf } from '../../bytes.ts';
import { type BytesDecompressor, type Compressor, checkSize } from './codec.ts';
import { crc32OfBytes } from './crc32.ts';

// What zlib.ts offers, in JavaScript. A browser's own streams cannot be called synchronously, and lack Brotli.

export { gunzipChunks } from './gzip-stream.ts';

/** All that is pushed is inflated at once, to as much as a thousand times the size. */
const SLICE_BYTES = 1 << 14;

/** A member ends with the checksum and the size of its contents. */
const TRAILER_BYTES = 8;

export const gunzip: BytesDecompressor = (bytes, size) => {
  const output = new Uint8Array(size);
  let [memberStart, done] = [0, 0];
  const stream = new Gunzip((chunk) => {
    if (done + chunk.length > size) throw new Error('gzip data unpacks to more bytes than it should');
    output.set(chunk, done);
    done += chunk.length;
  });
  const endMember = (end: number): void => {
    const checksum = end >= TRAILER_BYTES && viewOf(bytes).getInt32(end - TRAILER_BYTES, true);
    if (checksum !== crc32OfBytes(output.subarray(memberStart, done))) throw new Error('gzip data fails its checksum');
    memberStart = done;
  };
  stream.onmember = endMember;
  for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
    stream.push(bytes.slice(at, at + SLICE_BYTES), at + SLICE_BYTES >= bytes.length);
  }
  endMember(bytes.length);
  checkSize('gzip', done, size);
  return output;
};

export async function loadUnbrotli(): Promise<BytesDecompressor> {
  // @ts-expect-error: the package has types only for its index, which starts its other codecs too.
  return (await import('hyparquet-compressors/src/brotli.js')).decompressBrotli;
}

export const gzip: Compressor = (bytes) => gzipSync(bytes, { mtime: 0 });
