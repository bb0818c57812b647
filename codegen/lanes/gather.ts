import type { Kernel } from '../kernel.ts';
import { loadByteIntoLane, memory } from '../wasm/memory.ts';
import type { Vec } from '../wasm/vec.ts';
import { BLOCK_ROWS, type Lanes } from './lanes.ts';

/**
 * The byte at each of a block's 32-bit addresses. SIMD128 has no gather. The addresses are put in memory, because
 * loading one is cheaper than taking it out of its lane, and each byte is then loaded straight into its own lane.
 */
export function gatherBytes(kernel: Kernel, addresses: Lanes): Vec {
  const { code } = kernel;
  const list = kernel.once(gatherBytes, () => kernel.scratch('addresses', 4 * BLOCK_ROWS));
  for (const [at, vector] of addresses.vectors.entries()) code.store(memory.vec(32, list, 16 * at), vector);
  // Each load waits for the one before it in the same vector, so four vectors are filled side by side.
  const quarters = [0, 4, 8, 12].map((first) => {
    let bytes = code.lanes(8, [0]);
    for (let row = first; row < first + 4; row++) bytes = loadByteIntoLane(bytes, row, memory.i32(list, 4 * row).value);
    return code.let('gathered', bytes);
  });
  return quarters.reduce((all, bytes) => all.or(bytes));
}
