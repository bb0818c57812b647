import { contains, spanning } from '../../ir/range.ts';
import { Lanes } from '../lanes/lanes.ts';
import { numberInput } from '../values/native.ts';
import { Value } from '../wasm/value.ts';
import type { Decoder, Part } from './decoder.ts';

/** The value is an input, and a range test is settled before the call. */
export function constant({ kernel, name, element, encoded }: Part<'constant'>): Decoder {
  const value = numberInput(kernel, element, name, (run) => encoded(run).value);
  return {
    reader: () => () => value,
    lanes:
      value instanceof Value
        ? (_, bits) => Lanes.splat(kernel, name, element === 'f64' ? 'f64' : bits, value)
        : undefined,
    keepRange(bounds, mask) {
      const fails = kernel.input(`${name}.outOfRange`, (run) =>
        Number(!contains(bounds(run), spanning(BigInt(encoded(run).value)))),
      );
      kernel.code.when(fails, () => mask.clear());
    },
  };
}
