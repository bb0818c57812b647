import { sbbfContains } from 'hyparquet/src/bloom.js';
import { xxhash64 } from 'hyparquet/src/xxhash.js';

/** Whether the blocks of a split-block Bloom filter may hold a value, given in the plain encoding. */
export const blocksMayHold = (blocks: Uint32Array, value: Uint8Array): boolean => sbbfContains(blocks, xxhash64(value));
