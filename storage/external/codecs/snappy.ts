import { codecKernelsIn } from '../../kernels/codecs.ts';
import { bytesAt, type Compressor, checkSize, type Decompressor } from './codec.ts';
import { compressWith, sizeFrom } from './lz77.ts';

// Snappy's elements follow their unpacked size, which is a varint.

const MAX_VARINT_BYTES = 5;

export const decompressSnappy: Decompressor = (memory, from, length, to, size) => {
  const head = bytesAt(memory, from, Math.min(length, MAX_VARINT_BYTES));
  let [declared, taken] = [0, 0];
  do {
    if (taken === head.length) throw new Error('Snappy data does not start with its size');
    declared += (head[taken] & 127) * 128 ** taken;
  } while (head[taken++] > 127);
  checkSize('Snappy', declared, size);
  const result = codecKernelsIn(memory).decompress_snappy(from + taken, length - taken, to, size, 0);
  checkSize('Snappy', sizeFrom('Snappy', result), size);
};

export const compressSnappy: Compressor = (bytes) => {
  const varint: number[] = [];
  let rest = bytes.length;
  for (; rest > 127; rest >>>= 7) varint.push(128 | (rest & 127));
  return compressWith('compress_snappy', bytes, [...varint, rest]);
};
