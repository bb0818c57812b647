import { joined } from '../../bytes.ts';
import { loadZstd } from './zstd-library.ts';

// The library's stream tells neither how much it has read nor whether it has failed: it then writes nothing. So it is
// given one block at a time, whose contents always fit the room, and a block that gives nothing is damaged.

const FRAME_MAGIC = 0xfd2fb528;
/** Without its low four bits. */
const SKIPPABLE_MAGIC = 0x184d2a5;
const MAX_BLOCK_BYTES = 2 ** 17;
/** The library's limit on how far back a frame may refer, which is what it keeps in memory. */
const MAX_WINDOW_BYTES = 2 ** 27;
const BLOCK = { raw: 0, repeated: 1 };

/** A frame of one byte. It goes behind each frame, and comes out only if that has ended well and fits its checksum. */
const WITNESS = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0x20, 1, 0x09, 0, 0, 0);

/** Takes bytes from the front of some chunks. */
class ChunkReader {
  private held: Uint8Array = new Uint8Array(0);

  constructor(private readonly chunks: AsyncIterator<Uint8Array>) {}

  async has(count: number): Promise<boolean> {
    while (this.held.length < count) {
      const { done, value } = await this.chunks.next();
      if (done) return false;
      this.held = joined([this.held, value]);
    }
    return true;
  }

  async peek(count: number): Promise<Uint8Array> {
    if (!(await this.has(count))) throw new Error('a frame is cut short');
    return this.held.subarray(0, count);
  }

  async take(count: number): Promise<Uint8Array> {
    const bytes = await this.peek(count);
    this.held = this.held.subarray(count);
    return bytes;
  }
}

const littleEndian = (bytes: Uint8Array): number => bytes.reduceRight((value, byte) => 256 * value + byte, 0);

async function skipFrame(reader: ChunkReader): Promise<void> {
  const size = littleEndian((await reader.take(8)).subarray(4));
  for (let left = size; left > 0; left -= MAX_BLOCK_BYTES) await reader.take(Math.min(left, MAX_BLOCK_BYTES));
}

async function takeFrameHeader(reader: ChunkReader): Promise<Uint8Array> {
  const [, , , , flags, windowCode] = await reader.peek(6);
  const isOneSegment = (flags >> 5) & 1;
  const sizeStart = 6 - isOneSegment + [0, 1, 2, 4][flags & 3];
  const header = await reader.take(sizeStart + [isOneSegment, 2, 4, 8][flags >> 6]);
  if (littleEndian(header.subarray(6 - isOneSegment, sizeStart)) > 0) throw new Error('a frame needs a dictionary');
  const window = isOneSegment
    ? littleEndian(header.subarray(sizeStart))
    : (8 + (windowCode & 7)) * 2 ** (7 + (windowCode >> 3));
  if (window > MAX_WINDOW_BYTES) throw new Error('a frame needs a window of over 128 MiB; compress it without --long');
  return header;
}

/** The contents of one frame, a block at a time. */
async function* frameOf(reader: ChunkReader, feed: (...parts: Uint8Array[]) => Uint8Array): AsyncGenerator<Uint8Array> {
  const frameHeader = await takeFrameHeader(reader);
  feed(frameHeader);
  for (;;) {
    const header = littleEndian(await reader.peek(3));
    const [isLast, kind, size] = [header & 1, (header >> 1) & 3, header >> 3];
    const block = await reader.take(3 + (kind === BLOCK.repeated ? 1 : size));
    const output = isLast ? feed(block, await reader.take(frameHeader[4] & 4)) : feed(block);
    const isEmpty = kind <= BLOCK.repeated && size === 0;
    if ((output.length === 0 && !isEmpty) || (isLast && feed(WITNESS).length !== 1)) {
      throw new Error('a block is damaged, or its frame fails its checksum');
    }
    if (!isEmpty) yield output;
    if (isLast) return;
  }
}

/** Decompresses any number of frames. */
export async function* unzstdChunks(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const library = await loadZstd();
  const iterator = chunks[Symbol.asyncIterator]();
  const reader = new ChunkReader(iterator);
  const stream = new library.functions();
  const feed = (...parts: Uint8Array[]) =>
    library.run(joined(parts), 2 * MAX_BLOCK_BYTES, (...call) => stream.decompressChunk(...call));
  try {
    while (await reader.has(1)) {
      const magic = littleEndian(await reader.peek(4));
      if (magic >>> 4 === SKIPPABLE_MAGIC) await skipFrame(reader);
      else if (magic === FRAME_MAGIC) yield* frameOf(reader, feed);
      else throw new Error('a frame has no signature');
    }
  } finally {
    stream.delete();
    await iterator.return?.();
  }
}
