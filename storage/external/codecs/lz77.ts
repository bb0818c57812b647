import { DAMAGE, MAX_HASH_BITS, newCodecMemory } from '../../kernels/codecs.ts';
import { type BytesDecompressor, type Decompressor, OVERRUN_BYTES } from './codec.ts';

// What Snappy and LZ4 share: the calls of their kernels, which work on addresses.

const COMPLAINTS = {
  [DAMAGE.cutShort]: 'is cut short',
  [DAMAGE.tooLong]: 'unpacks to more bytes than it should',
  [DAMAGE.badDistance]: 'refers to bytes before its start',
};

const HASH_TABLE_BYTES = 2 << MAX_HASH_BITS;

/** So that input and output together lie below 2 GiB. */
const MAX_INPUT_BYTES = 900 * 2 ** 20;

const scratch = newCodecMemory();

/** The size that a kernel has returned. */
export function sizeFrom(codec: string, result: number): number {
  if (result < 0) throw new Error(`${codec} data ${COMPLAINTS[result]}`);
  return result;
}

/** Runs a decompressor on copies in a memory of its own. */
export const onBytes =
  (decompress: Decompressor): BytesDecompressor =>
  (input, size) => {
    const to = input.length + OVERRUN_BYTES;
    const { memory, bytes } = scratch.reserve(to + size + OVERRUN_BYTES);
    bytes.set(input);
    decompress(memory, 0, input.length, to, size);
    return bytes.slice(to, to + size);
  };

/** The `header`, and then what a kernel makes of the input. */
export function compressWith(
  kernel: 'compress_snappy' | 'compress_lz4',
  input: Uint8Array,
  header: readonly number[] = [],
): Uint8Array {
  const { length } = input;
  if (length > MAX_INPUT_BYTES) throw new RangeError(`${length} bytes are too many to compress at once`);
  const start = HASH_TABLE_BYTES + length + OVERRUN_BYTES;
  const to = start + header.length;
  const { kernels, bytes } = scratch.reserve(to + length + Math.ceil(length / 6) + OVERRUN_BYTES);
  const hashBits = Math.min(MAX_HASH_BITS, 32 - Math.clz32(length | 255));
  bytes.fill(0, 0, 2 << hashBits).set(input, HASH_TABLE_BYTES);
  bytes.set(header, start);
  return bytes.slice(start, to + kernels[kernel](HASH_TABLE_BYTES, length, to, hashBits));
}
