import { CHECKSUM_KERNELS } from './binaries/checksum.ts';
import { KernelMemory, layoutOf } from './scratch.ts';

/** So many bytes are still in the nearest cache when the kernel reads their copy. */
const SLICE_BYTES = 2 ** 14;

export const STRIPE_BYTES = 16;

export const STRIPES = layoutOf({ lanes: STRIPE_BYTES, bytes: SLICE_BYTES + 8, end: 0 });

const scratch = new KernelMemory<{ mix_stripes(from: number, end: number): number }>(CHECKSUM_KERNELS);

/** What the four lanes of XXH32 become after some whole stripes. They hold until the next call. */
export function mixStripes(lanes: readonly number[], stripes: Uint8Array): Int32Array {
  const { kernels, bytes, words } = scratch.reserve(STRIPES.end);
  // Shared memory is copied a word at a time only if both sides are equally far from the start of one.
  const start = STRIPES.bytes + (stripes.byteOffset & 7);
  words.set(lanes, STRIPES.lanes / 4);
  for (let at = 0; at < stripes.length; at += SLICE_BYTES) {
    const slice = stripes.subarray(at, at + SLICE_BYTES);
    bytes.set(slice, start);
    kernels.mix_stripes(start, start + slice.length);
  }
  return words.subarray(STRIPES.lanes / 4, STRIPES.lanes / 4 + lanes.length);
}
