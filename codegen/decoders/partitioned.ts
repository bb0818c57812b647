import { CLASS_STRIDE_ROWS, MAX_CLASSED_WIDTH } from '../../ir/formats/frequency-classes.ts';
import { intersect, type Range } from '../../ir/range.ts';
import type { RunTimeValue } from '../abi/run.ts';
import { Lanes } from '../lanes/lanes.ts';
import { convert } from '../values/native.ts';
import type { I32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { MERGING, READING_BYTES, readClasses } from './classes/read.ts';
import { UNPACKING } from './classes/stride.ts';
import { BOUNDS_BYTES, boundClasses, TESTING_BYTES, testClasses } from './classes/test-range.ts';
import { addressOf, type Decoder, type FormatNode } from './decoder.ts';
import { strideBuffer } from './modules/strides.ts';
import { unlessEmpty } from './range-test.ts';
import { largestCode } from './unpack.ts';

/** A row's place in its class depends on all the marks before it, so a whole stride is decoded, or tested, at once. */
export function partitioned(part: FormatNode<'partitioned'>): Decoder {
  const { kernel, name, element } = part;
  const { code } = kernel;
  const header = addressOf(part);
  const unpacking = kernel.bytes('unpacking', UNPACKING);

  /** Starts a pass, which gives the address of a row's value. */
  function decoded(): (row: I32) => I32 {
    const find = strideBuffer(part, CLASS_STRIDE_ROWS, READING_BYTES, (stride, buffer) =>
      kernel.call(readClasses, header, stride, buffer, unpacking, kernel.bytes('merging', MERGING)),
    );
    return (row) =>
      row
        .and(CLASS_STRIDE_ROWS - 1)
        .shl(1)
        .add(find(row));
  }

  return {
    readsStrides: true,
    reader() {
      const find = decoded();
      return ({ base, lane = 0 }) => convert(memory.u16(find(base), 2 * lane).value, element);
    },
    lanes: (block, bits) => Lanes.load(16, code.let('block', decoded()(block))).widened(code, bits, 'u'),
    keepRange(bounds, mask) {
      const held: RunTimeValue<Range> = (run) =>
        intersect(bounds(run), { min: 0n, max: largestCode(MAX_CLASSED_WIDTH) });
      const [min, max] = (['min', 'max'] as const).map((end) =>
        kernel.input(`${name}.${end}`, (run) => Number(BigInt.asIntN(32, held(run)[end]))),
      );
      unlessEmpty(part, held, mask, () => {
        const classBounds = kernel.scratch(`${name}.bounds`, BOUNDS_BYTES);
        kernel.call(boundClasses, header, min, max, classBounds);
        const outcomes = kernel.scratch(`${name}.outcomes`, TESTING_BYTES);
        // Whole strides are applied. The mask's other rows have had this test already, or are yet to be set.
        code.for(`${name}:freq`, mask.first.and(-CLASS_STRIDE_ROWS), mask.end, CLASS_STRIDE_ROWS, (first) => {
          kernel.call(testClasses, header, first.divU(CLASS_STRIDE_ROWS), outcomes, classBounds, unpacking);
          const kept = code.address('kept', first.shrU(3).add(mask.address));
          for (let at = 0; at < CLASS_STRIDE_ROWS / 8; at += 16)
            code.store(memory.vec(8, kept, at), memory.vec(8, kept, at).value.and(memory.vec(8, outcomes, at).value));
        });
      });
    },
  };
}
