import { viewOf } from '../interchange/source.ts';

const FLAGS = { blockChecksums: 0x10, contentSize: 0x08, dictionary: 0x01 };

/** No block of LZ4 shrinks its contents further. */
const MAX_RATIO = 256;

/**
 * Decompresses an LZ4 frame, as Feather files have by default. Its blocks may refer to those before them, which the
 * block decoder of Parquet does not allow for.
 */
export function decompressLz4Frame(input: Uint8Array, length: number): Uint8Array {
  const view = viewOf(input);
  if (view.getUint32(0, true) !== 0x184d2204 || length > MAX_RATIO * input.length) throw new Error('bad LZ4 frame');
  const flags = input[4];
  const output = new Uint8Array(length);
  let from = 7 + (flags & FLAGS.contentSize ? 8 : 0) + (flags & FLAGS.dictionary ? 4 : 0);
  let to = 0;
  const copyLiterals = (count: number): void => {
    output.set(input.subarray(from, from + count), to);
    from += count;
    to += count;
  };
  // A count of 15 goes on in the following bytes, up to one that is not 255.
  const fullCount = (nibble: number): number => {
    let count = nibble;
    for (let more = nibble === 15; more; more = input[from++] === 255) count += view.getUint8(from);
    return count;
  };
  for (let size = view.getInt32(from, true); size !== 0; size = view.getInt32(from, true)) {
    from += 4;
    const end = from + (size & 0x7fffffff);
    if (size < 0) copyLiterals(end - from);
    while (from < end) {
      const token = view.getUint8(from++);
      copyLiterals(fullCount(token >> 4));
      if (from >= end) break;
      const distance = view.getUint16(from, true);
      from += 2;
      const matchEnd = to + 4 + fullCount(token & 15);
      if (distance === 0 || distance > to || matchEnd > length) throw new Error('bad LZ4 block');
      for (; to < matchEnd; to++) output[to] = output[to - distance];
    }
    if (flags & FLAGS.blockChecksums) from += 4;
  }
  if (to !== length) throw new Error('an LZ4 frame has the wrong length');
  return output;
}
