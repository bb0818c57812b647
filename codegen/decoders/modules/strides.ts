import type { FormatElement } from '../../../ir/format.ts';
import { BYTES } from '../../abi/record.ts';
import { Lanes } from '../../lanes/lanes.ts';
import { convert } from '../../values/native.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import type { Decoder, FormatNodeBase } from '../decoder.ts';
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

/** Decodes a stride at a time into a small buffer, which rows and blocks then read as a plain array. */
export function buffered(part: FormatNodeBase, { rows, overrun, element, fill }: Strides): Decoder {
  const { kernel, name } = part;
  const { code } = kernel;

  /** Starts a pass. For a row, it gives the buffer and the row's place in it. */
  function pass(): (row: I32) => [I32, I32] {
    const buffer = kernel.scratch(`${name}.buffer`, (rows + overrun) * BYTES[element]);
    const held = code.inPrologue(() => code.variable(`${name}.stride`, i32(-1)));
    return (row) => {
      const stride = code.let('stride', row.shrU(Math.log2(rows)));
      code.when(stride.ne(held), () => {
        held.set(stride);
        fill(stride, buffer);
      });
      return [buffer, row.and(rows - 1)];
    };
  }

  const shape = SHAPES[element];
  return {
    reader() {
      const find = pass();
      return ({ base, lane }) => {
        const [buffer, place] = find(base);
        return convert(plainElement(code, buffer, element, { base: place, lane }), part.element);
      };
    },
    lanes:
      shape &&
      ((block, bits) => {
        const [buffer, place] = pass()(block);
        return Lanes.load(shape, code.let('block', place.mul(BYTES[element]).add(buffer))).widened(code, bits);
      }),
  };
}
