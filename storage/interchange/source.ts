import { SinterError } from '../../ir/errors.ts';

/** The bytes of a file, a Blob or an array. They can be read in any order, and more than once. */
export interface ByteSource {
  /** What messages call it. */
  readonly name: string;
  readonly size: number;
  /** Gives fewer bytes only at the end. The caller may keep them. They may be put in `room`, if that is given. */
  read(offset: number, length: number, room?: Uint8Array): Promise<Uint8Array>;
}

/** Tells the user of something that was assumed or left out. */
export type Notify = (message: string) => void;

const CHUNK_BYTES = 1 << 20;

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

export function sourceOf(name: string, bytes: Uint8Array): ByteSource {
  return { name, size: bytes.length, read: async (offset, length) => bytes.subarray(offset, offset + length) };
}

const isGzip = async (source: ByteSource): Promise<boolean> => startsWith(await source.read(0, 2), [0x1f, 0x8b]);

/**
 * A source from start to end, decompressed if it is gzip. If the chunks are `fleeting`, each holds only until the next
 * is asked for. That spares fresh memory, which costs more than the reading.
 */
export async function* chunksOf(source: ByteSource, fleeting = false): AsyncGenerator<Uint8Array> {
  if (!(await isGzip(source))) return yield* storedChunks(source, fleeting && source.size > 2 * CHUNK_BYTES);
  try {
    yield* piped(storedChunks(source, false), new DecompressionStream('gzip'));
  } catch (error) {
    throw damaged(source.name, 'gzip', error);
  }
}

/** Each chunk is on its way while the one before it is in use. */
async function* storedChunks(source: ByteSource, fleeting: boolean): AsyncGenerator<Uint8Array> {
  const rooms = fleeting ? [new Uint8Array(CHUNK_BYTES), new Uint8Array(CHUNK_BYTES)] : [];
  let next = source.read(0, CHUNK_BYTES, rooms.at(0));
  for (let offset = 0; ; ) {
    const chunk = await next;
    if (chunk.length === 0) return;
    offset += chunk.length;
    next = source.read(offset, CHUNK_BYTES, rooms.reverse().at(0));
    next.catch(() => {});
    yield chunk;
  }
}

/** Passes chunks through one of the host's transform streams. */
export async function* piped(
  chunks: AsyncIterable<Uint8Array>,
  { readable, writable }: GenericTransformStream,
): AsyncGenerator<Uint8Array> {
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const feed = async (): Promise<void> => {
    for await (const chunk of chunks) await writer.write(chunk);
    await writer.close();
  };
  // A failure on either side comes out of the reader.
  const feeding = feed().catch((error) => writer.abort(error).catch(() => {}));
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel().catch(() => {});
    await feeding;
  }
}

export function joined(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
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

/** A source to read at random. If it is gzip, it is decompressed into memory. */
export async function decompressed(source: ByteSource): Promise<ByteSource> {
  return (await isGzip(source)) ? sourceOf(source.name, await headOf(chunksOf(source), Infinity)) : source;
}
