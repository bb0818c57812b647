import type { Chunks } from '../files/streams.ts';
import { type BytesDecompressor, type Compressor, checkSize } from './codec.ts';
import { loadZstd } from './zstd-library.ts';

/** The default of the reference implementation. */
const LEVEL = 3;

/** It reads any number of frames. */
export async function loadZstdDecompressor(): Promise<BytesDecompressor> {
  const library = await loadZstd();
  return (bytes, size) => {
    const output = library.run(bytes, size, library.functions.decompress);
    checkSize('zstd', output.length, size);
    return output;
  };
}

export async function loadZstdCompressor(level = LEVEL): Promise<Compressor> {
  const library = await loadZstd();
  const { compress, compressBound } = library.functions;
  return (bytes) => library.run(bytes, compressBound(bytes.length), (...call) => compress(...call, level));
}

/** Compresses some chunks into one frame. */
export async function* zstdChunks(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const library = await loadZstd();
  const { compressBound, CStreamOutSize } = library.functions;
  // The stream holds back up to a block, which comes out with the next chunk.
  const heldRoom = 2 * CStreamOutSize();
  const stream = new library.functions();
  try {
    for await (const chunk of chunks) {
      yield library.run(chunk, compressBound(chunk.length) + heldRoom, (...call) => stream.compressChunk(...call));
    }
    yield library.run(new Uint8Array(0), heldRoom, (to, room) => stream.compressEnd(to, room));
  } finally {
    stream.delete();
  }
}
