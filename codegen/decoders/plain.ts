import { expected } from '../../ir/errors.ts';
import type { Format, FormatElement } from '../../ir/format.ts';
import { BYTES } from '../abi/record.ts';
import { Lanes } from '../lanes/lanes.ts';
import type { RowNumber } from '../lanes/row.ts';
import { convert, type Native, Text } from '../values/native.ts';
import { loadNative } from '../values/record.ts';
import type { Code } from '../wasm/code.ts';
import type { I32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import type { LaneShape } from '../wasm/vec.ts';
import { addressOf, type Decoder, type FormatNode } from './decoder.ts';

/** The lanes for each element that SIMD code can load. */
export const SHAPES: Partial<Record<FormatElement, LaneShape>> = { i32: 32, i64: 64, f64: 'f64' };

/** One element of a plain array. Text stays where it lies. */
export function plainElement(code: Code, array: I32, element: FormatElement, { base, lane = 0 }: RowNumber): Native {
  const stride = element === 'text' ? 4 : BYTES[element];
  const address = code.let('element', base.mul(stride).add(array));
  if (element !== 'text') return loadNative(element, address, lane * stride);
  const start = code.let('start', memory.i32(address, lane * stride).value);
  return new Text(start.add(array), memory.i32(address, (lane + 1) * stride).value.sub(start));
}

/** The same for any array. One that is paged has a span for each text. */
export function elementIn(code: Code, array: I32, { element, paged }: Format, row: RowNumber): Native {
  if (!paged || element !== 'text') return plainElement(code, array, expected(element, 'element'), row);
  const [span, offset] = [code.let('span', row.base.shl(3).add(array)), 8 * (row.lane ?? 0)];
  return new Text(memory.i32(span, offset).value, memory.i32(span, offset + 4).value);
}

export function plain(part: FormatNode<'array'>): Decoder {
  const { code } = part.kernel;
  const element = expected(part.format.element, 'element');
  const address = addressOf(part);
  const shape = SHAPES[element];
  return {
    reader: () => (row) => convert(elementIn(code, address, part.format, row), part.element),
    lanes:
      shape &&
      ((block, bits) =>
        Lanes.load(shape, code.let('block', block.mul(BYTES[element]).add(address))).widened(code, bits)),
  };
}
