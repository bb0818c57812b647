import { expected } from '../../ir/errors.ts';
import { lowerBound } from '../../ir/scalar.ts';
import { asI32, convert, type Native } from '../values/native.ts';
import { type Decoder, type Part, runWise } from './decoder.ts';
import { plainElement } from './plain.ts';

/** A value is a load by its code. The entries ascend, so a range of values is a range of codes. */
export function dictionary(part: Part<'dictionary'>): Decoder {
  const { kernel, name, format, segment, encoded } = part;
  const codes = part.part('codes', 'i32');
  const entries = kernel.input(`${name}.entries`, (run) => segment(run).dictionary());
  const element = expected(format.element, 'element');
  const entryAt = (code: Native) =>
    convert(plainElement(kernel.code, entries, element, { base: asI32(code) }), part.element);
  return {
    ...runWise(codes, entryAt),
    reader() {
      const read = codes.reader();
      return (row) => entryAt(read(row));
    },
    keepRange: (bounds, mask) =>
      codes.keepRange((run) => {
        const { min, max } = bounds(run);
        const values = encoded(run).dictionary.values();
        return { min: BigInt(lowerBound(values, min)), max: BigInt(lowerBound(values, max + 1n) - 1) };
      }, mask),
  };
}
