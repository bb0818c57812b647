import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import { byteOf } from '../characters.ts';
import type { Output } from '../output.ts';
import type { Numeral } from './numeral.ts';

// Pieces of a number's text. There must be room for them.

export function putRepeated(code: Code, output: Output, byte: I32 | number, count: I32): void {
  code.for('filler', 0, code.let('count', count.max(0)), 1, () => output.put(byte));
}

/** Writes a point and the digits from a position on, unless there are none. */
export function putDecimals(output: Output, numeral: Numeral, first: I32, count: I32): void {
  numeral.code.when(count, () => output.put(byteOf('.')));
  numeral.code.for('decimal', 0, count, 1, (nth) => output.put(numeral.digit(first.add(nth))));
}

/** Writes `e+05` or `e-300`. */
export function putExponent(code: Code, output: Output, exponent: I32): void {
  const magnitude = code.let('magnitude', exponent.abs());
  output.put(byteOf('e'));
  output.put(select(exponent.lt(0), i32(byteOf('-')), i32(byteOf('+'))));
  code.when(magnitude.geU(100), () => output.put(magnitude.divU(100).add(byteOf('0'))));
  for (const digits of [magnitude.divU(10), magnitude]) output.put(digits.remU(10).add(byteOf('0')));
}
