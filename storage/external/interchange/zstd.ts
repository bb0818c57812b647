const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
/** The format's limit on what one block unpacks to. */
const MAX_BLOCK_BYTES = 1 << 17;
const [RLE_BLOCK, COMPRESSED_BLOCK] = [1, 2];

/**
 * The most that some zstd frames can unpack to, from their headers. The decoder goes by these, whatever length the
 * file around them declares.
 */
export function zstdBound(bytes: Uint8Array): number {
  let at = 0;
  const read = (size: number): number => {
    if (at + size > bytes.length) throw new Error('a zstd frame is cut short');
    at += size;
    return bytes.subarray(at - size, at).reduceRight((value, byte) => 256 * value + byte, 0);
  };
  const skip = (size: number): void => {
    at += size;
  };
  let bound = 0;
  while (at < bytes.length) {
    const magic = read(4);
    if (magic >>> 4 === SKIPPABLE_MAGIC) {
      skip(read(4));
      continue;
    }
    if (magic !== FRAME_MAGIC) throw new Error('a zstd frame has no signature');
    const flags = read(1);
    const isOneSegment = (flags >> 5) & 1;
    const windowBytes = isOneSegment ? 0 : 2 ** (10 + (read(1) >> 3));
    skip([0, 1, 2, 4][flags & 3]);
    const sizeBytes = [isOneSegment, 2, 4, 8][flags >> 6];
    const declared = read(sizeBytes) + (sizeBytes === 2 ? 256 : 0);
    let blocks = 0;
    for (let isLast = false; !isLast; ) {
      const header = read(3);
      const [kind, size] = [(header >> 1) & 3, header >> 3];
      isLast = (header & 1) === 1;
      blocks += kind === COMPRESSED_BLOCK ? MAX_BLOCK_BYTES : size;
      skip(kind === RLE_BLOCK ? 1 : size);
    }
    skip(flags & 4);
    // A window of the usual size is gone before the next is made.
    bound += declared || Math.max(blocks, windowBytes > 2 ** 27 ? windowBytes : 0);
  }
  return bound;
}
