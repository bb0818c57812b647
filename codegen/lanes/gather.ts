import type { Kernel } from '../kernel.ts';
import type { I32 } from '../wasm/int.ts';
import { loadFirstLane, loadIntoLane, type MemoryCell, memory } from '../wasm/memory.ts';
import { bitsOf, type LaneShape, Vec } from '../wasm/vec.ts';
import { BLOCK_ROWS, type ExactShape, Lanes } from './lanes.ts';
import { PREPARED_ROWS } from './mask.ts';

/** A row's address, and a byte for its user. */
const ROW_BYTES = 5;

/**
 * Loads a byte for each row of a block, each from its own address. SIMD128 has no gather, so the addresses go through
 * memory, and each byte is loaded straight into its lane. The two halves belong in separate loops: together they make
 * a chain of dependent instructions so long that the processor cannot overlap the blocks.
 */
export class Gather {
  private readonly kernel: Kernel;
  private readonly place: I32;

  constructor(kernel: Kernel, block: I32) {
    this.kernel = kernel;
    const buffer = kernel.once(Gather, () => kernel.scratch('addresses', ROW_BYTES * PREPARED_ROWS));
    this.place = kernel.code.address(
      'place',
      block
        .and(PREPARED_ROWS - 1)
        .mul(ROW_BYTES)
        .add(buffer),
    );
  }

  /** Room for a vector that goes from the first half to the second. */
  get spare(): MemoryCell<Vec> {
    return memory.vec(8, this.place, 64);
  }

  note(addresses: Lanes): void {
    addresses.store(this.kernel.code, this.place);
  }

  bytes(): Vec {
    const { code } = this.kernel;
    // Each load waits for the one before it in the same vector, so several vectors are filled side by side.
    const parts = [0, 4, 8, 12].map((first) => {
      let bytes = code.lanes(8, [0]);
      for (let row = first; row < first + 4; row++)
        bytes = loadIntoLane(bytes, row, memory.i32(this.place, 4 * row).value);
      return code.let('gathered', bytes);
    });
    return parts.reduce((all, bytes) => all.or(bytes));
  }
}

/** A vector whose lanes are each loaded from an address of their own. */
export function loadEachLane(bits: ExactShape, addressOf: (lane: number) => I32): Vec {
  let vector = bits === 16 ? Vec.splat(16, memory.u16(addressOf(0)).value) : loadFirstLane(bits, addressOf(0));
  for (let lane = 1; lane < 128 / bits; lane++) vector = loadIntoLane(vector, lane, addressOf(lane));
  return vector;
}

/** The elements of an array at a block of 32-bit positions. As above, these reach the loads through memory. */
export function gatherElements(kernel: Kernel, array: I32, shape: LaneShape, positions: Lanes): Lanes {
  const { code } = kernel;
  const bits = bitsOf(shape) === 32 ? 32 : 64;
  const addresses = kernel.once(gatherElements, () => kernel.scratch('addresses', 4 * BLOCK_ROWS));
  positions
    .zip(Lanes.splat(kernel, 'array', 32, array), (position, start) => position.shl(Math.log2(bits / 8)).add(start))
    .store(code, addresses);
  const addressOf = (row: number) => memory.i32(addresses, 4 * row).value;
  return Lanes.of(shape, (first) =>
    code.let('gathered', loadEachLane(bits, (lane) => addressOf(first + lane)).as(shape)),
  );
}
