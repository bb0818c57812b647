import { expected } from '../../ir/errors.ts';
import { identityOf } from '../../ir/fingerprint.ts';
import { lowerBound } from '../../ir/scalar.ts';
import { gatherElements } from '../lanes/gather.ts';
import { Lanes } from '../lanes/lanes.ts';
import type { RowNumber } from '../lanes/row.ts';
import { LINE_BYTES, sweepLines } from '../lanes/sweep.ts';
import { asI32, convert, type Native } from '../values/native.ts';
import type { CodedText } from '../values/text.ts';
import type { I32 } from '../wasm/int.ts';
import { type Decoder, type FormatNode, runWise } from './decoder.ts';
import { elementIn, SHAPES } from './plain.ts';
import { unsortedFilters } from './unsorted-dictionary.ts';

/** A block's values still take a load each, and a sum of them about two thirds of the time of one row by row. */
const GATHER_PAYS_ABOVE = 70;

/** This many bytes are swept into the cache in the time of a miss that nothing overlaps. */
const BYTES_PER_MISS = 2048;

/** A value is a load by its code. If the entries ascend, a range of values is a range of codes. */
export function dictionary(part: FormatNode<'dictionary'>): Decoder {
  const { kernel, name, format, segment, encoded } = part;
  const codes = part.part('codes', 'i32');
  const entries = kernel.input(`${name}.entries`, (run) => segment(run).dictionary());
  const element = expected(format.element, 'element');
  const entryAt = (code: Native) =>
    convert(elementIn(kernel.code, entries, format, { base: asI32(code) }), part.element);
  const codedText = (code: Native): CodedText => ({
    equals: (text) =>
      asI32(code).eq(kernel.input(`${name}.wanted`, (run) => encoded(run).dictionary.codeOf(text(run)))),
  });
  /** Entries are read in no order, so each is a miss. Once those have cost what a sweep would, the rest are swept in. */
  function countRead(): void {
    const { code } = kernel;
    const { bytes, left } = kernel.once(part, () => {
      const bytes = kernel.input(`${name}.entries.bytes`, (run) => encoded(run).dictionary.block.size);
      return { bytes, left: code.inPrologue(() => code.variable(`${name}.untilSweep`, bytes.divU(BYTES_PER_MISS))) };
    });
    left.set(left.sub(1));
    code.when(left.not(), () => kernel.call(sweepLines, entries, bytes, bytes.divU(LINE_BYTES)));
  }
  const [shape, codeLanes] = [SHAPES[element], codes.lanes];
  const lastCode = kernel.input(`${name}.lastCode`, (run) => {
    const { entryCount, dictionary } = encoded(run);
    return (entryCount ?? dictionary.count ?? dictionary.values().length) - 1;
  });
  const entryReader: Decoder['entryReader'] = () => {
    const read = codes.reader();
    const identity = kernel.input(`${name}.identity`, (run) => identityOf(encoded(run).dictionary) + 1);
    const valueAt = (code: I32) => {
      if (!format.paged) countRead();
      return entryAt(code);
    };
    const dictionary = format.paged ? undefined : identity;
    return (row) => ({ code: asI32(read(row)), count: lastCode.add(1), valueAt, dictionary });
  };
  return {
    ...runWise(codes, entryAt),
    lanesPayAbove: GATHER_PAYS_ABOVE,
    lanes:
      shape &&
      codeLanes &&
      ((block, bits) => {
        // The padding after the last row may decode to any code.
        const limit = Lanes.splat(kernel, `${name}.lastCode`, 32, lastCode);
        const positions = codeLanes(block, 32).zip(limit, (code, last) => code.minU(last));
        return gatherElements(kernel, entries, shape, positions).widened(kernel.code, bits);
      }),
    reader() {
      const read = codes.reader();
      if (element !== 'text' || format.paged) return (row) => entryAt(read(row));
      const decode = (row: RowNumber) => {
        countRead();
        return entryAt(read(row));
      };
      return Object.assign(decode, { coded: (row: RowNumber) => codedText(read(row)) });
    },
    keepRange: (bounds, mask) =>
      codes.keepRange((run) => {
        const { min, max } = bounds(run);
        const { dictionary } = encoded(run);
        const below = (value: bigint) =>
          BigInt(dictionary.countBelow?.(value) ?? lowerBound(dictionary.values(), value));
        return { min: below(min), max: below(max + 1n) - 1n };
      }, mask),
    ...(element === 'text' && { entryReader }),
    ...(format.paged && unsortedFilters(part, codes, entryAt)),
  };
}
