import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import { ARROW_KERNELS } from './binaries/arrow.ts';
import { type KernelInstance, KernelMemory } from './scratch.ts';

/** What a kernel returns for buffers that it will not vouch for. */
export const REFUSED = -1;

/** Holds a group's values of up to 16 bytes, their padding, and then their validity. */
const ARRAY_BYTES = 17 * GROUP_ROWS;

/** Where the kernels for Arrow's buffers have their data. */
export const ARROW = {
  /** Two integers of 64 bits, and a vector of zeros. */
  bounds: 0,
  zeros: 16,
  validity: 32,
  /** Translates a dictionary's codes, or describes the buffers of views. */
  table: 64 + GROUP_ROWS / 8,
  /** Each conversion goes from one of these to the other. Text makes the second as long as it needs. */
  first: 3 * GROUP_ROWS,
  second: 3 * GROUP_ROWS + ARRAY_BYTES,
};

/** They take addresses and counts. `codegen/kernels/arrow.ts` tells what each does. */
export type ArrowBench = KernelInstance<Readonly<Record<string, (...args: number[]) => number>>>;

const scratch = new KernelMemory<ArrowBench['kernels']>(ARROW_KERNELS);

/** The kernels, with room for some text. What an earlier call left there may be gone. */
export const arrowBench = (textBytes = 0): ArrowBench => scratch.reserve(ARROW.second + ARRAY_BYTES + textBytes);
