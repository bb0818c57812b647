import { lowerBound } from '../../ir/scalar.ts';
import { asI32, convert } from '../values/native.ts';
import type { Decoder, Part } from './decoder.ts';
import { plainElement } from './plain.ts';

/** A value is a load by its code. The entries ascend, so a range of values is a range of codes. */
export function dictionary(part: Part<'dict'>): Decoder {
  const { kernel, name, format, segment, encoded } = part;
  const codes = part.part('codes', format.codes, 'i32', (each) => each.codes);
  const entries = kernel.input(`${name}.entries`, (run) => segment(run).dictionary());
  return {
    reader() {
      const read = codes.reader();
      return (row) =>
        convert(plainElement(kernel.code, entries, format.element, { base: asI32(read(row)) }), part.element);
    },
    keepRange: (bounds, mask) =>
      codes.keepRange((run) => {
        const { min, max } = bounds(run);
        const values = encoded(run).dictionary.values();
        return { min: BigInt(lowerBound(values, min)), max: BigInt(lowerBound(values, max + 1n) - 1) };
      }, mask),
  };
}
