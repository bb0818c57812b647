import { shift } from '../../ir/range.ts';
import { Lanes } from '../lanes/lanes.ts';
import { addExact, asInt, convert, numberInput } from '../values/native.ts';
import { type Decoder, derivedElement, type Part } from './decoder.ts';

/** A value is its offset plus the base. A range test subtracts the base from its bounds, and never adds it. */
export function frameOfReference(part: Part<'for'>): Decoder {
  const { kernel, name, element, encoded } = part;
  const offsets = part.part('offsets', part.format.offsets, derivedElement(element), (each) => each.offsets);
  const base = numberInput(kernel, element, `${name}.base`, (run) => encoded(run).base);
  const offsetLanes = element === 'i128' ? undefined : offsets.lanes;
  return {
    reader() {
      const read = offsets.reader();
      return (row) => addExact(kernel.code, convert(read(row), element), base);
    },
    lanes:
      offsetLanes &&
      ((block, bits) => {
        const lanes = offsetLanes(block, bits);
        return lanes.zip(Lanes.splat(kernel, `${name}.base`, lanes.shape, asInt(base)), (offset, added) =>
          offset.add(added),
        );
      }),
    keepRange: (bounds, mask) => offsets.keepRange((run) => shift(bounds(run), -encoded(run).base), mask),
  };
}
