import { SinterError } from '../../../ir/errors.ts';
import { type Wait, waitFor } from '../../../ir/resumable.ts';
import { compressionOf, decompressedChunks, SIGNATURE_BYTES } from '../codecs/whole-files.ts';
import type { DecompressionBudget } from './decompression-budget.ts';
import { joined } from './streams.ts';

/** The bytes of a file, a Blob or an array. They can be read in any order, and more than once. */
export interface ByteSource {
  /** What messages call it. */
  readonly name: string;
  readonly size: number;
  /** When it was last written, in milliseconds since 1970. */
  readonly modified?: number;
  /** Gives fewer bytes only at the end. The caller may keep them. They may be put in `room`, if that is given. */
  read(offset: number, length: number, room?: Uint8Array): Promise<Uint8Array>;
  /** Fills `target` without waiting. Only a source whose reads are quick has this. */
  readonly readNow?: (offset: number, target: Uint8Array) => void;
  /** The same for two sources only if they have the same bytes. Without it, nothing about a source is cached. */
  readonly version?: string;
}

/** Tells the user of something that was assumed or left out. */
export type Notify = (message: string) => void;

/** A round choice: enough to repay a read's trip through the event loop, and little to hold two of. */
export const CHUNK_BYTES = 1 << 20;

/** The error for a file that is not what it should be. */
export const invalidFile = (name: string, reason: string, cause?: unknown): SinterError =>
  new SinterError('INVALID_FILE', `${name}: ${reason}`, { cause });

/** The error for whatever a decoder throws. Libraries report damage through errors of every kind. */
export function damaged(name: string, format: string, cause: unknown): SinterError {
  if (cause instanceof SinterError) return cause;
  return invalidFile(name, `not valid ${format} (${cause instanceof Error ? cause.message : cause})`, cause);
}

export const startsWith = (bytes: Uint8Array, prefix: ArrayLike<number>): boolean =>
  Array.from(prefix).every((byte, i) => bytes[i] === byte);

export const viewOf = (array: ArrayBufferView): DataView =>
  new DataView(array.buffer, array.byteOffset, array.byteLength);

/** Throws unless the bytes are all there. */
export function bytesBetween(bytes: Uint8Array, start: number, end: number): Uint8Array {
  if (!(start >= 0 && start <= end && end <= bytes.length)) throw new Error('a value lies outside its buffer');
  return bytes.subarray(start, end);
}

export function sourceOf(name: string, bytes: Uint8Array): ByteSource {
  return {
    name,
    size: bytes.length,
    read: async (offset, length) => bytes.subarray(offset, offset + length),
    readNow: (offset, target) => target.set(bytes.subarray(offset, offset + target.length)),
  };
}

/** Reads some parts of a source for resumable work, and waits only if it must. */
export function* reading(
  source: ByteSource,
  ...parts: readonly { start: number; length: number }[]
): Generator<Wait, Uint8Array[]> {
  const { readNow, size } = source;
  if (!readNow)
    return yield* waitFor(Promise.all(parts.map(({ start, length }) => source.read(start, length))), () => {});
  return parts.map(({ start, length }) => {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, size - start)));
    readNow(start, bytes);
    return bytes;
  });
}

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
