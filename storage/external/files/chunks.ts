import { joined } from '../../bytes.ts';
import { compressionOf, decompressedChunks, SIGNATURE_BYTES } from '../codecs/whole-files.ts';
import { type ByteSource, sourceOf } from './byte-source.ts';
import type { DecompressionBudget } from './decompression-budget.ts';
import { damaged, invalidFile } from './faults.ts';

/** A round choice: enough to repay a read's trip through the event loop, and little to hold two of. */
export const CHUNK_BYTES = 1 << 20;

/** The compression of a whole file, by its signature. */
export const compressionOfSource = async (source: ByteSource) => compressionOf(await source.read(0, SIGNATURE_BYTES));

/**
 * A source from start to end, decompressed if it is gzip or zstd. Given `rooms`, it is read into those by turns,
 * and a chunk lasts only until its room is wanted for the one after the latest. Fresh memory costs more than reading.
 */
export async function* chunksOf(source: ByteSource, rooms?: readonly Uint8Array[]): AsyncGenerator<Uint8Array> {
  const compression = await compressionOfSource(source);
  if (!compression) return yield* storedChunks(source, rooms);
  try {
    yield* decompressedChunks(compression, storedChunks(source));
  } catch (error) {
    throw damaged(source.name, compression, error);
  }
}

/** Each chunk is on its way while the one before it is in use. */
async function* storedChunks(source: ByteSource, rooms?: readonly Uint8Array[]): AsyncGenerator<Uint8Array> {
  const length = rooms?.[0].length ?? CHUNK_BYTES;
  let next = source.read(0, length, rooms?.[0]);
  for (let offset = 0, turn = 1; ; turn++) {
    const chunk = await next;
    if (chunk.length === 0) return;
    offset += chunk.length;
    next = source.read(offset, length, rooms?.[turn % rooms.length]);
    next.catch(() => {});
    yield chunk;
  }
}

/** The first `limit` bytes of some chunks, or all if there are fewer. */
export async function headOf(chunks: AsyncIterable<Uint8Array>, limit: number): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    parts.push(chunk.subarray(0, limit - size));
    size += chunk.length;
    if (size >= limit) break;
  }
  return joined(parts);
}

/** A source to read at random. If it is compressed, it is measured, and then decompressed into memory. */
export async function decompressed(source: ByteSource, allowance: DecompressionBudget): Promise<ByteSource> {
  const compression = await compressionOfSource(source);
  if (!compression) return source;
  let size = 0;
  for await (const { length } of chunksOf(source)) {
    allowance.take(length, `${source.name}: undoing its ${compression}`);
    size += length;
  }
  const bytes = new Uint8Array(size);
  let at = 0;
  for await (const chunk of chunksOf(source)) {
    if (at + chunk.length <= size) bytes.set(chunk, at);
    at += chunk.length;
  }
  if (at !== size) throw invalidFile(source.name, 'it changed while it was being read');
  return sourceOf(source.name, bytes);
}
