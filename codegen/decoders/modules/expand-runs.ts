import { countOnes } from '../../../ir/formats/bits.ts';
import type { Kernel } from '../../kernel.ts';
import { Lanes } from '../../lanes/lanes.ts';
import type { I32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { bitsOf, type LaneShape } from '../../wasm/vec.ts';

/** For each set of marks on a vector's rows after the first, the swizzle that gives each row the value of its run. */
function picksFor(laneBytes: number): Uint8Array {
  return new Uint8Array(16 * 2 ** (16 / laneBytes - 1)).map((_, at) => {
    const marks = (at >> 4) % 2 ** Math.floor((at % 16) / laneBytes);
    return countOnes(marks) * laneBytes + (at % laneBytes);
  });
}

const PICKS = { 4: picksFor(4), 8: picksFor(8) };

/**
 * The values of a block whose first row has the value at an address. `marks` has a bit for each later row, set if it
 * moves on to the next value.
 *
 *     load       | d | c | b | a |      from the value of the vector's first row on
 *     marks        1   0   1
 *     swizzle    | c | b | b | a |
 */
export function expandRuns(kernel: Kernel, shape: LaneShape, values: I32, marks: I32): Lanes {
  const laneBytes = bitsOf(shape) === 32 ? 4 : 8;
  const table = kernel.bytes('runPicks', PICKS[laneBytes]);
  return Lanes.of(shape, (row) => {
    const first =
      row === 0
        ? values
        : marks
            .and(2 ** row - 1)
            .popcount()
            .mul(laneBytes)
            .add(values);
    const own = marks.shrU(row).and(2 ** (16 / laneBytes - 1) - 1);
    return memory.vec(shape, first).value.swizzle(memory.vec(8, own.shl(4).add(table)).value);
  });
}
