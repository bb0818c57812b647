import { expected } from '../../ir/errors.ts';
import { MAX_NARROW_WIDTH } from '../../ir/formats/bits.ts';
import { intersect, type Range } from '../../ir/range.ts';
import type { RunTimeValue } from '../abi/run.ts';
import type { ExactShape, Lanes } from '../lanes/lanes.ts';
import { numberOf, type RowNumber } from '../lanes/row.ts';
import { convert } from '../values/native.ts';
import type { I32, Int } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { addressOf, type Decoder, type FormatNode } from './decoder.ts';
import { keepByLaneTops, keepByValue } from './range-test.ts';
import { atLaneTops, largestCode, unpack, unpackingShape, unpackWide } from './unpack.ts';
import { unpackAnyWidth } from './unpack-any.ts';

/** Any code is one unaligned load, a shift and a mask away. Eight codes fill a whole number of bytes. */
export function bitpack(part: FormatNode<'packed'>): Decoder {
  const { kernel, name, element, encoded } = part;
  const { code } = kernel;
  const width = expected(part.format.width, 'width');
  const address = addressOf(part);
  const octetAt = (base: I32) => base.shrU(3).mul(width).add(address);

  function ofKnownWidth({ base, lane }: RowNumber): Int {
    const whole = width === 8 ? memory.u8 : width === 16 ? memory.u16 : undefined;
    if (whole) return whole(base.mul(width / 8).add(address), ((lane ?? 0) * width) / 8).value;
    const word = (at: I32, offset = 0): Int => (width <= MAX_NARROW_WIDTH ? memory.i32 : memory.i64)(at, offset).value;
    if (lane !== undefined)
      return word(octetAt(base), (lane * width) >> 3)
        .shrU((lane * width) % 8)
        .and(largestCode(width));
    if (width % 8 === 0) return word(base.mul(width / 8).add(address)).and(largestCode(width));
    const bit = code.let('bit', base.mul(width));
    const bits = word(bit.shrU(3).add(address));
    return bits.shrU(bit.and(7).to(bits.bits)).and(largestCode(width));
  }

  const anyWidth = kernel.input(`${name}.width`, (run) => encoded(run).width);
  const anyMask = kernel.input64(`${name}.mask`, (run) => largestCode(encoded(run).width));
  function ofAnyWidth(row: RowNumber): Int {
    const bit = code.let('bit', numberOf(row).mul(anyWidth));
    return memory.i64(bit.shrU(3).add(address)).value.shrU(bit.and(7).to(64)).and(anyMask);
  }

  const shape = part.widthsKnown ? unpackingShape(width) : undefined;
  function lanesOfKnownWidth(block: I32, bits: ExactShape): Lanes {
    const start = code.address(`${name}.block`, octetAt(block));
    const wideShape = width > 32 && element !== 'i32' ? 64 : 32;
    const codes = shape ? unpack(code, start, width, shape) : unpackWide(code, start, width, wideShape);
    return codes.widened(code, bits, 'u');
  }

  function lanesOfAnyWidth(block: I32, bits: ExactShape): Lanes {
    const start = code.address(`${name}.block`, block.shrU(3).mul(anyWidth).add(address));
    return unpackAnyWidth(kernel, start, anyWidth, element === 'i32' ? 32 : 64).widened(code, bits, 'u');
  }

  const decoder: Decoder = {
    reader: () => (row) => convert(part.widthsKnown ? ofKnownWidth(row) : ofAnyWidth(row), element),
    lanes: part.widthsKnown ? lanesOfKnownWidth : lanesOfAnyWidth,
  };
  return {
    ...decoder,
    keepRange(bounds, mask) {
      const codes: RunTimeValue<Range> = (run) =>
        intersect(bounds(run), { min: 0n, max: largestCode(encoded(run).width) });
      if (shape !== 16) return keepByValue(part, decoder, codes, mask);
      keepByLaneTops(part, codes, mask, shape - width, (first) => {
        const start = code.address(`${name}.blocks`, octetAt(first));
        return (block) => atLaneTops(code, start, width, shape, block);
      });
    },
  };
}
