import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { asI32 } from '../../values/native.ts';
import { SqlVariable } from '../../values/variable.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import type { FormatNode, ValueRun } from '../decoder.ts';
import { ascending } from './ascending.ts';

/** A place in a list of rows and values: the ends of runs, or the exceptions of a split. */
export interface RowListCursor extends ValueRun {
  /** Moves on to the first entry that is not before a row, and decodes its value. */
  seek(row: I32): void;
}

/** The way to start cursors. The final entry's row counts as lying beyond all rows, the padding included. */
export function rowList(part: FormatNode<'runs'> | FormatNode<'mapped'> | FormatNode<'framed'>): () => RowListCursor {
  const { kernel, name, element } = part;
  const { code } = kernel;
  const [values, ends] = [part.part('values', element), part.part('ends', 'i32')];
  const finalEntry = kernel.input(`${name}.finalEntry`, (run) => (part.encoded(run).runs ?? 0) - 1);
  return () => {
    const [readValue, readEnd] = [values.reader(), ends.reader()];
    const [entry, lastRow] = ['entry', 'lastRow'].map((role) =>
      code.inPrologue(() => code.variable(`${name}.${role}`, i32(-1))),
    );
    const value = new SqlVariable(code, `${name}.value`, element, false);
    const insistOnOrder = ascending(part);
    const seek = (row: I32) => {
      insistOnOrder(row);
      code.when(lastRow.lt(row), () => {
        code.loop(`${name}:next_entry`, (again) => {
          entry.set(entry.add(1));
          lastRow.set(select(entry.eq(finalEntry), i32(GROUP_ROWS), asI32(readEnd({ base: entry }))));
          again.jumpIf(lastRow.lt(row));
        });
        value.set({ native: readValue({ base: entry }) });
      });
    };
    return { seek, lastRow, value: value.native };
  };
}
