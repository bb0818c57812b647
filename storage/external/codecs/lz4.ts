import { viewOf } from '../../bytes.ts';
import { codecKernelsIn } from '../../kernels/codecs.ts';
import { bytesAt, type Compressor, checkSize, type Decompressor } from './codec.ts';
import { compressWith, sizeFrom } from './lz77.ts';

const FRAME_MAGIC = 0x184d2204;
const FRAME_FLAGS = { blockChecksums: 0x10, contentSize: 0x08, dictionary: 0x01 };

export const compressLz4: Compressor = (bytes) => compressWith('compress_lz4', bytes);

/** One block, without any framing. */
export const decompressLz4: Decompressor = (memory, from, length, to, size) => {
  checkSize('LZ4', sizeFrom('LZ4', codecKernelsIn(memory).decompress_lz4(from, length, to, size, 0)), size);
};

/** Hadoop writes the unpacked size of a frame, and then each of its blocks behind its own size. Both are big-endian. */
function fitsHadoopFraming(...[memory, from, length, to, size]: Parameters<Decompressor>): boolean {
  const view = viewOf(bytesAt(memory, from, length));
  let [at, done, frameEnd] = [0, 0, 0];
  while (at + 4 <= length) {
    const count = view.getUint32(at);
    at += 4;
    if (done === frameEnd) frameEnd += count;
    else {
      if (frameEnd > size || at + count > length) return false;
      const result = codecKernelsIn(memory).decompress_lz4(from + at, count, to + done, frameEnd - done, 0);
      if (result < 0) return false;
      at += count;
      done += result;
    }
  }
  return at === length && done === size && done === frameEnd;
}

/** Parquet's `LZ4`. Its writers have disagreed on what that means, and nothing in a file tells which one it follows. */
export const decompressHadoopLz4: Decompressor = (...call) => {
  const [memory, from, length] = call;
  if (fitsHadoopFraming(...call)) return;
  const isFrame = length >= 4 && viewOf(bytesAt(memory, from, 4)).getUint32(0, true) === FRAME_MAGIC;
  (isFrame ? decompressLz4Frame : decompressLz4)(...call);
};

/** LZ4's own framing, as Feather files have by default. Its blocks may refer to those before them. */
export const decompressLz4Frame: Decompressor = (memory, from, length, to, size) => {
  const input = bytesAt(memory, from, length);
  const view = viewOf(input);
  if (length < 7 || view.getUint32(0, true) !== FRAME_MAGIC) throw new Error('an LZ4 frame has no signature');
  const flags = input[4];
  let at = 7 + (flags & FRAME_FLAGS.contentSize ? 8 : 0) + (flags & FRAME_FLAGS.dictionary ? 4 : 0);
  const take = (count: number): number => {
    if (at + count > length) throw new Error('an LZ4 frame is cut short');
    at += count;
    return at - count;
  };
  let done = 0;
  for (let header = view.getInt32(take(4), true); header !== 0; header = view.getInt32(take(4), true)) {
    const count = header & 0x7fffffff;
    const start = take(count);
    if (header > 0) {
      done += sizeFrom('LZ4', codecKernelsIn(memory).decompress_lz4(from + start, count, to + done, size - done, done));
    } else {
      if (done + count > size) throw new Error('an LZ4 frame unpacks to more bytes than it should');
      bytesAt(memory, to + done, count).set(input.subarray(start, at));
      done += count;
    }
    if (flags & FRAME_FLAGS.blockChecksums) take(4);
  }
  checkSize('LZ4', done, size);
};
