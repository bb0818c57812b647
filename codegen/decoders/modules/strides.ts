import type { FormatElement } from '../../../ir/format.ts';
import { BYTES } from '../../abi/record.ts';
import { BLOCK_ROWS, Lanes } from '../../lanes/lanes.ts';
import { convert } from '../../values/native.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { type Decoder, type FormatNodeBase, fullShape } from '../decoder.ts';
import { plainElement, SHAPES } from '../plain.ts';

/** How a format is decoded that cannot reach one row alone. */
export interface Strides {
  /** The rows in a stride: a power of two, and at least 64. */
  readonly rows: number;
  /** How many values `fill` may write beyond them. */
  readonly overrun: number;
  readonly element: FormatElement;
  /** Writes the values of a stride as a plain array. */
  fill(stride: I32, buffer: I32): void;
}

/** Strides that are filled, overrun and all, from a decoder's blocks. Those from the row `end` on are left out. */
export function stridesOfBlocks(
  { kernel: { code }, name }: FormatNodeBase,
  lanes: Required<Decoder>['lanes'],
  size: Omit<Strides, 'fill'>,
  end?: I32,
): Strides {
  const { rows, overrun, element } = size;
  const bits = fullShape(element, 32);
  return {
    ...size,
    fill(stride, buffer) {
      const first = code.let('first', stride.mul(rows));
      const count = end ? code.let('count', end.sub(first).min(rows + overrun)) : rows + overrun;
      code.for(`decode:${name}`, 0, count, BLOCK_ROWS, (place) =>
        lanes(code.let('block', first.add(place)), bits)
          .narrowed(bits)
          .store(code, code.address('place', place.mul(BYTES[element]).add(buffer))),
      );
    },
  };
}

/** Starts a pass, and returns the address of a buffer once `fill` has been called for the stride of a row. */
export function strideBuffer(
  { kernel, name }: FormatNodeBase,
  rows: number,
  bytes: number,
  fill: Strides['fill'],
): (row: I32) => I32 {
  const { code } = kernel;
  const buffer = kernel.scratch(`${name}.buffer`, bytes);
  const held = code.inPrologue(() => code.variable(`${name}.stride`, i32(-1)));
  return (row) => {
    const stride = code.let('stride', row.shrU(Math.log2(rows)));
    code.when(stride.ne(held), () => {
      held.set(stride);
      fill(stride, buffer);
    });
    return buffer;
  };
}

/** The same for a buffer that holds a plain array. */
export const strideOf = (part: FormatNodeBase, { rows, overrun, element, fill }: Strides): ((row: I32) => I32) =>
  strideBuffer(part, rows, (rows + overrun) * BYTES[element], fill);

/** Decodes a stride at a time into a small buffer, which rows and blocks then read as a plain array. */
export function buffered(part: FormatNodeBase, strides: Strides): Decoder {
  const { code } = part.kernel;
  const { rows, element } = strides;
  const shape = SHAPES[element];
  return {
    readsStrides: true,
    reader() {
      const find = strideOf(part, strides);
      return ({ base, lane }) =>
        convert(plainElement(code, find(base), element, { base: base.and(rows - 1), lane }), part.element);
    },
    lanes:
      shape &&
      ((block, bits) => {
        const place = block.and(rows - 1).mul(BYTES[element]);
        return Lanes.load(shape, code.let('block', place.add(strideOf(part, strides)(block)))).widened(code, bits);
      }),
  };
}
