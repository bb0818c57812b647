import { VECTOR_ROWS } from '../../storage/encodings/encoded.ts';
import type { Kernel } from '../kernel.ts';
import type { RowMask } from '../lanes/mask.ts';
import type { Row } from '../lanes/row.ts';
import type { Variable } from '../wasm/code.ts';
import type { I32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { Vec } from '../wasm/vec.ts';

/** For each byte, the positions of its set bits, as eight 16-bit lanes. */
const BIT_POSITIONS = new Uint16Array(256 * 8);
for (let byte = 0; byte < 256; byte++) {
  BIT_POSITIONS.set(
    [0, 1, 2, 3, 4, 5, 6, 7].filter((bit) => byte & (1 << bit)),
    8 * byte,
  );
}

/** The numbers of the rows of one vector that are still wanted, as a list. It costs nothing for a dropped row. */
export class Selection {
  private readonly kernel: Kernel;
  private readonly start: I32;
  private readonly end: Variable<I32>;

  /** Lists the rows of a mask: eight numbers are written for each byte, and the end moves past those that count. */
  constructor(kernel: Kernel, mask: RowMask) {
    const { code } = kernel;
    this.kernel = kernel;
    this.start = kernel.scratch('selection', 2 * (VECTOR_ROWS + 8));
    this.end = code.variable('selection.end', this.start);
    const positions = kernel.bytes('bitPositions', BIT_POSITIONS);
    const firstRows = code.variable('firstRows', Vec.splat(16, mask.first));
    mask.forOctets('listed', (_, cell) => {
      const bits = code.let('bits', cell.value);
      code.store(memory.vec(16, this.end), memory.vec(16, bits.shl(4).add(positions)).value.add(firstRows));
      this.end.set(this.end.add(bits.popcount().shl(1)));
      firstRows.set(firstRows.add(code.lanes(16, [8])));
    });
  }

  get count(): I32 {
    return this.end.sub(this.start).shrU(1);
  }

  forEach(name: string, body: (row: Row) => void): void {
    const { code } = this.kernel;
    code.for(name, this.start, this.end, 2, (entry) => body({ base: code.let('row', memory.u16(entry).value) }));
  }

  /** Applies a test that gives 0 or 1. Every row is written back, and the end moves on only if it passed. */
  keep(name: string, test: (row: Row) => I32): void {
    const { code } = this.kernel;
    const kept = code.variable('kept', this.start);
    this.forEach(name, (row) => {
      code.store(memory.u16(kept), row.base);
      kept.set(kept.add(test(row).shl(1)));
    });
    this.end.set(kept);
  }
}
