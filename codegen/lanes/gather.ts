import type { Kernel } from '../kernel.ts';
import type { I32 } from '../wasm/int.ts';
import { loadByteIntoLane, type MemoryCell, memory } from '../wasm/memory.ts';
import type { Vec } from '../wasm/vec.ts';
import type { Lanes } from './lanes.ts';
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
    for (const [at, vector] of addresses.vectors.entries())
      this.kernel.code.store(memory.vec(32, this.place, 16 * at), vector);
  }

  bytes(): Vec {
    const { code } = this.kernel;
    // Each load waits for the one before it in the same vector, so several vectors are filled side by side.
    const parts = [0, 4, 8, 12].map((first) => {
      let bytes = code.lanes(8, [0]);
      for (let row = first; row < first + 4; row++)
        bytes = loadByteIntoLane(bytes, row, memory.i32(this.place, 4 * row).value);
      return code.let('gathered', bytes);
    });
    return parts.reduce((all, bytes) => all.or(bytes));
  }
}
