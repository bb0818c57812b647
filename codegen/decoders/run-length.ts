import { GROUP_ROWS } from '../../storage/encodings/encoded.ts';
import { numberOf } from '../lanes/row.ts';
import { asI32, pin } from '../values/native.ts';
import { SqlVariable } from '../values/variable.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { select } from '../wasm/value.ts';
import type { Decoder, Part } from './decoder.ts';
import { rangeTest, unlessEmpty } from './range-test.ts';

/** A cursor holds the current run. Its value is decoded, and tested against a range, once for the whole run. */
export function runLength(part: Part<'rle'>): Decoder {
  const { kernel, name, format, element, encoded } = part;
  const { code } = kernel;
  const values = part.part('values', format.values, element, (each) => each.values);
  const ends = part.part('ends', format.ends, 'i32', (each) => each.ends);
  const finalRun = kernel.input(`${name}.finalRun`, (run) => encoded(run).runs - 1);

  function cursor() {
    const [readValue, readEnd] = [values.reader(), ends.reader()];
    const [run, lastRow] = ['run', 'lastRow'].map((role) =>
      code.inPrologue(() => code.variable(`${name}.${role}`, i32(-1))),
    );
    const value = new SqlVariable(code, `${name}.value`, element, false);
    const seek = (row: I32) =>
      code.when(lastRow.lt(row), () => {
        code.loop(`${name}:next_run`, (again) => {
          run.set(run.add(1));
          // The final run goes on through the padding.
          lastRow.set(select(run.eq(finalRun), i32(GROUP_ROWS), asI32(readEnd({ base: run }))));
          again.jumpIf(lastRow.lt(row));
        });
        value.set({ native: readValue({ base: run }) });
      });
    return { seek, lastRow, value: value.native };
  }

  return {
    reader() {
      const { seek, value } = cursor();
      return (row) => {
        seek(numberOf(row));
        return pin(code, name, value);
      };
    },
    keepRange: (bounds, mask) =>
      unlessEmpty(part, bounds, mask, () => {
        const { seek, lastRow, value } = cursor();
        const row = code.variable('row', mask.first);
        code.while(`${name}:rle`, row.ltU(mask.end), () => {
          seek(row);
          const stop = code.let('stop', lastRow.add(1).min(mask.end));
          code.when(rangeTest(part, bounds)(value).not(), () => mask.clear(row, stop));
          row.set(stop);
        });
      }),
  };
}
