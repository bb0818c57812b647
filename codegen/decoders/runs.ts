import type { RowMask } from '../lanes/mask.ts';
import { numberOf } from '../lanes/row.ts';
import { type Native, pin } from '../values/native.ts';
import type { I32 } from '../wasm/int.ts';
import type { Decoder, FormatNode, ValueRun } from './decoder.ts';
import { rowList } from './modules/row-list.ts';
import { runBitmap } from './modules/run-bitmap.ts';
import { rangeTest, unlessEmpty } from './range-test.ts';

/** A cursor holds the current run. Its value is decoded, and tested, once for the whole run. */
function runList(part: FormatNode<'runs'>): Decoder {
  const { code } = part.kernel;
  const cursor = rowList(part);

  function valueRuns(): (row: I32) => ValueRun {
    const { seek, lastRow, value } = cursor();
    return (row) => {
      seek(row);
      return { value: pin(code, part.name, value), lastRow };
    };
  }

  function keepWhere(label: string, test: (value: Native) => I32, mask: RowMask): void {
    const read = valueRuns();
    const row = code.variable('row', mask.first);
    code.while(`${label}:rle`, row.ltU(mask.end), () => {
      const { value, lastRow } = read(row);
      const stop = code.let('stop', lastRow.add(1).min(mask.end));
      code.when(test(value).not(), () => mask.clear(row, stop));
      row.set(stop);
    });
  }

  return {
    valueRuns,
    keepWhere,
    reader() {
      const read = valueRuns();
      return (row) => read(numberOf(row)).value;
    },
    keepRange: (bounds, mask) =>
      unlessEmpty(part, bounds, mask, () => keepWhere(part.name, rangeTest(part, bounds), mask)),
  };
}

/** The decoder for runs is that of their combiner. */
export const runs = (part: FormatNode<'runs'>): Decoder =>
  (part.scheme.combiner === 'list' ? runList : runBitmap)(part);
