import type { SymbolCoded } from '../../../ir/formats/encoded.ts';
import { viewOf } from '../../bytes.ts';
import { MAX_SYMBOL_BYTES } from '../../kernels/symbols.ts';
import { symbolTableOf } from '../encodings/symbols/symbol-table.ts';
import type { ColumnValues } from '../segments/column-builder.ts';
import type { TransientColumn } from './transient-rows.ts';

/** The symbol tables of a column, by their numbers. Number 0 stands for text that is not in symbols. */
export type SymbolTables = readonly (Pick<SymbolCoded, 'dictionary' | 'ratio'> | undefined)[];

/** Text in the codes of several symbol tables, as text. */
export function decodeSymbols(column: TransientColumn, numbers: ColumnValues, tables: SymbolTables): TransientColumn {
  const { values, ends = new Uint32Array() } = column;
  const decoders = tables.map((table) => table && symbolTableOf(table.dictionary));
  const tableOfRow = numbers.sequence.kind === 'integers' ? numbers.sequence.values() : [];
  const codes = viewOf(values);
  const text = new Uint8Array(MAX_SYMBOL_BYTES * values.length);
  const [out, textEnds] = [new DataView(text.buffer), new Uint32Array(ends.length)];
  for (let row = 0, start = 0, size = 0; row < ends.length; start = ends[row++]) {
    const decoder = decoders[tableOfRow[row]];
    if (!decoder) text.set(values.subarray(start, ends[row]), size);
    size = decoder ? decoder.decode(codes, start, ends[row], out, size) : size + ends[row] - start;
    textEnds[row] = size;
  }
  return { ...column, values: text.slice(0, textEnds.at(-1)), ends: textEnds };
}
