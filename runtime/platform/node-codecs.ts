import type { Codecs } from '../../storage/external/interchange/source.ts';

/** Loading zlib takes time that most programs need not spend. */
export async function loadCodecs(): Promise<Codecs> {
  const [zlib, { pipeline }] = await Promise.all([import('node:zlib'), import('node:stream')]);
  return {
    // A failure on either side comes out of the last stream.
    gunzip: (chunks) => pipeline(chunks, zlib.createGunzip({ chunkSize: 1 << 16 }), () => {}),
    unbrotli: (bytes, length) => new Uint8Array(zlib.brotliDecompressSync(bytes, { maxOutputLength: length || 1 })),
  };
}
