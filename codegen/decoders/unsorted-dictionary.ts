import { expected } from '../../ir/errors.ts';
import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import type { RowMask } from '../lanes/mask.ts';
import { asI32, type Native } from '../values/native.ts';
import type { I32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import type { Decoder, FormatNode } from './decoder.ts';
import { rangeTest, unlessEmpty } from './range-test.ts';

/** The verdicts on this many entries fit two vectors as bits. */
const FEW_ENTRIES = 256;

/** With fewer rows for each entry, it is quicker to test the rows. */
export const ROWS_PER_ENTRY = 2;

/**
 * The filters of a dictionary in no order, as Parquet's are. A test is made once for each entry, and the rows only look
 * up their codes' verdicts: 16 at a time by swizzles, if the entries are few.
 */
export function unsortedFilters(
  part: FormatNode<'dictionary'>,
  codes: Decoder,
  entryAt: (code: I32) => Native,
): Pick<Decoder, 'entries' | 'keepRange'> {
  const { kernel, name, encoded } = part;
  const { code } = kernel;
  const count = kernel.input(`${name}.entryCount`, (run) => expected(encoded(run).entryCount, 'count of entries'));

  function keep(label: string, test: (value: Native, isNull: I32) => I32, mask: RowMask): void {
    const verdicts = kernel.once(unsortedFilters, () => kernel.scratch('verdicts', GROUP_ROWS + FEW_ENTRIES / 8));
    code.for(`entry:${label}`, 0, count, 1, (entry) =>
      code.store(memory.u8(verdicts.add(entry)), test(entryAt(entry), entry.add(1).eq(count))),
    );
    const inLanes = () => {
      const bits = verdicts.add(GROUP_ROWS);
      code.for('verdicts', 0, FEW_ENTRIES, 16, (entry) =>
        code.store(
          memory.u16(bits.add(entry.shrU(3))),
          memory.vec(16, verdicts.add(entry)).value.shl(7).as(8).bitmask(),
        ),
      );
      const [low, high] = [0, 16].map((offset) => code.let('verdicts', memory.vec(8, bits, offset).value));
      const bytes = (...values: number[]) => code.lanes(8, values);
      mask.keepBlocks(label, {
        passing(block) {
          const [first, second] = expected(codes.lanes, 'lanes of codes')(block, 16).vectors;
          const each = code.let('codes', first.narrowedUnsigned(second));
          const byte = code.let('byte', each.as(16).shrU(3).as(8).and(bytes(31)));
          const bit = code.let('bit', bytes(1, 2, 4, 8, 16, 32, 64, 128).swizzle(each.and(bytes(7))));
          return low
            .swizzle(byte)
            .or(high.swizzle(byte.sub(bytes(16))))
            .and(bit)
            .eq(bit)
            .bitmask();
        },
      });
    };
    const read = codes.reader();
    code.when(count.leU(FEW_ENTRIES), inLanes, () =>
      mask.keepRows(label, (row) => memory.u8(verdicts.add(asI32(read(row)))).value),
    );
  }

  return {
    entries: { count, keep },
    keepRange(bounds, mask) {
      const [test, read] = [rangeTest(part, bounds), codes.reader()];
      const byRows = () => mask.keepRows(name, (row) => test(entryAt(asI32(read(row)))));
      unlessEmpty(part, bounds, mask, () =>
        code.when(count.mul(ROWS_PER_ENTRY).leU(mask.end.sub(mask.first)), () => keep(name, test, mask), byRows),
      );
    },
  };
}
