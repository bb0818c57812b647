import { CODECS_KERNELS } from './binaries/codecs.ts';
import { KernelMemory } from './scratch.ts';

/** What a kernel that decompresses returns in place of a size. */
export const DAMAGE = { cutShort: -1, tooLong: -2, badDistance: -3 };

/** The distances, in bytes, by which `fold_crc` moves each byte forward. */
export const CRC_FOLDS = [145, 183, 211, 300];

/** So many bytes are still in the nearest caches when `fold_crc` reads their copy. */
export const CRC_SLICE_BYTES = 2 ** 14;

/** The most that `fold_crc` leaves of a message, in whole vectors. */
export const CRC_REST_BYTES = 320;

/** Where the kernels for CRC-32 have their data. The bytes before `folded` stay zero. */
export const CRC = {
  folded: CRC_REST_BYTES,
  message: 4 * CRC_REST_BYTES + CRC_SLICE_BYTES,
  end: 5 * CRC_REST_BYTES + 2 * CRC_SLICE_BYTES,
};

/** The most bits of a hash by which the compressors look up earlier bytes. Their table, of 16-bit words, is at 0. */
export const MAX_HASH_BITS = 14;

/**
 * Takes `length` bytes at `from`, and writes at most `size` at `to`. Copies may reach `history` bytes back before
 * that. Returns how many it has written, or the {@link DAMAGE}.
 */
type DecompressionKernel = (from: number, length: number, to: number, size: number, history: number) => number;

/** Compresses `length` bytes at `from` to `to`, and returns their new size. The hash table must be zeroed. */
type CompressionKernel = (from: number, length: number, to: number, hashBits: number) => number;

export interface CodecKernels {
  readonly decompress_snappy: DecompressionKernel;
  readonly decompress_lz4: DecompressionKernel;
  readonly compress_snappy: CompressionKernel;
  readonly compress_lz4: CompressionKernel;
  /** Replaces the message by a short one that has the same remainder, and returns its length. */
  fold_crc(length: number): number;
  /** The remainder of the message. */
  divide_crc(length: number): number;
}

const instances = new WeakMap<WebAssembly.Memory, CodecKernels>();

/** The kernels in a caller's memory. Only those that decompress may run there, as they need no room of their own. */
export function codecKernelsIn(memory: WebAssembly.Memory): CodecKernels {
  let kernels = instances.get(memory);
  if (!kernels) {
    kernels = CODECS_KERNELS.instantiate<CodecKernels>(memory);
    instances.set(memory, kernels);
  }
  return kernels;
}

export const newCodecMemory = () => new KernelMemory<CodecKernels>(CODECS_KERNELS);
