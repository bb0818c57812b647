import type { FileCompression } from '../../../ir/files.ts';
import { type Chunks, piped } from '../files/streams.ts';

/** How many of a file's first bytes tell its compression. */
export const SIGNATURE_BYTES = 4;

/** A file of zstd may start with a frame that readers skip, as those of pzstd do. */
export function compressionOf(head: Uint8Array): FileCompression | undefined {
  const text = String.fromCharCode(...head);
  if (text.startsWith('\x1f\x8b')) return 'gzip';
  return text === '\x28\xb5\x2f\xfd' || (head[0] >> 4 === 5 && text.slice(1) === '\x2a\x4d\x18') ? 'zstd' : undefined;
}

/** Reads all the members or frames of a file. */
export async function* decompressedChunks(
  compression: FileCompression,
  chunks: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  if (compression === 'gzip') yield* (await import('./zlib.ts')).gunzipChunks(chunks);
  else yield* (await import('./zstd-stream.ts')).unzstdChunks(chunks);
}

export async function* compressedChunks(
  compression: FileCompression | undefined,
  chunks: Chunks,
): AsyncGenerator<Uint8Array> {
  if (compression === 'zstd') yield* (await import('./zstd.ts')).zstdChunks(chunks);
  else yield* compression ? piped(chunks, new CompressionStream(compression)) : chunks;
}
