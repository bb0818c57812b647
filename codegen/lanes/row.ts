import type { I32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';

/**
 * A row's number in its segment: `base + lane`. In an unrolled loop `base` is a multiple of eight and `lane` a
 * constant, so that the place of the row's bits within their bytes is known when the code is generated.
 */
export interface RowNumber {
  readonly base: I32;
  readonly lane?: number;
}

export const numberOf = ({ base, lane = 0 }: RowNumber): I32 => base.add(lane);

/** The row's bit in a bitmap. */
export function bitOf(bitmap: I32, { base, lane }: RowNumber): I32 {
  return memory
    .u8(base.shrU(3).add(bitmap))
    .value.shrU(lane ?? base.and(7))
    .and(1);
}

/** The bits of a block in a bitmap. */
export const blockBitsOf = (bitmap: I32, block: I32): I32 => memory.u16(block.shrU(3).add(bitmap)).value;
