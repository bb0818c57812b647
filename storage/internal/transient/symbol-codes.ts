import type { ValueTable } from '../../../ir/expressions/expression.ts';
import type { Dictionary, SymbolCoded } from '../../../ir/formats/encoded.ts';
import { spanning } from '../../../ir/range.ts';
import type { PreparedGroup, ScannedSegment } from '../../../ir/sources/row-group.ts';
import { blindEstimates, type ColumnEstimates, type ColumnFacts } from '../../../ir/sources/statistics.ts';
import type { RequestedColumn, TableSource } from '../../../ir/sources/table-source.ts';
import { INTEGER } from '../../../ir/types.ts';
import { MAX_SYMBOL_BYTES, symbolTableOf } from '../encodings/symbols/symbol-table.ts';
import type { ColumnValues } from '../segments/column-builder.ts';
import type { Table } from '../table.ts';
import type { TransientColumn } from './transient-rows.ts';

/** The symbol tables of a column, by their numbers. Number 0 stands for text that is not in symbols. */
export type SymbolTables = readonly (Pick<SymbolCoded, 'dictionary' | 'ratio'> | undefined)[];

/**
 * A table whose FSST text is scanned as its codes, for a query that only copies it. Each such column has a further one
 * after the table's own, which tells the number of the symbol table that a row's codes belong to.
 */
export class SymbolCodesView implements TableSource {
  readonly name: string;
  readonly columns: TableSource['columns'];
  readonly rowCount: number;
  /** For each of the columns that are scanned as codes. */
  readonly symbolTables: readonly SymbolTables[];

  constructor(
    readonly table: Table,
    private readonly coded: readonly number[],
  ) {
    this.name = table.name;
    this.columns = [
      ...table.columns,
      ...coded.map((index) => ({ name: `${table.columns[index].name}_symbols`, type: INTEGER })),
    ];
    this.rowCount = table.rowCount;
    this.symbolTables = coded.map((index) => {
      const tables = new Map<Dictionary, SymbolCoded>();
      for (const { encoded } of table.segments(index))
        if (encoded.kind === 'fsst') tables.set(encoded.dictionary, encoded);
      return [undefined, ...tables.values()];
    });
  }

  /** Whether most of a column is in symbols, and none of it will be read as codes of a dictionary. */
  static suits(table: Table, index: number): boolean {
    const inSymbols = table.segments(index).filter(({ encoded }) => encoded.kind === 'fsst');
    return 2 * inSymbols.length > table.groups.length && !table.dictionary(index);
  }

  facts(index: number): ColumnFacts {
    const tables = this.tablesNumberedBy(index);
    // Under two symbol tables, different texts can have equal codes.
    if (!tables)
      return this.coded.includes(index) ? { ...this.table.facts(index), unique: false } : this.table.facts(index);
    return { hasNulls: false, range: spanning(0n, BigInt(tables.length - 1)), unique: false, sorted: false };
  }

  estimates(index: number): ColumnEstimates {
    const tables = this.tablesNumberedBy(index);
    return tables ? { ...blindEstimates(tables.length), hasRuns: true } : this.table.estimates(index);
  }

  dictionary(index: number): ValueTable | undefined {
    return this.tablesNumberedBy(index) ? undefined : this.table.dictionary(index);
  }

  rowGroups(columns: readonly RequestedColumn[]): PreparedGroup[] {
    const { length } = this.table.columns;
    const own = columns.map((column) =>
      column.index < length ? column : { index: this.coded[column.index - length], coded: false },
    );
    return this.table.rowGroups(own).map((group) => ({
      ...group,
      segments: group.segments.map((segment, at) => this.seenAs(columns[at].index, segment)),
    }));
  }

  private seenAs(index: number, segment: ScannedSegment): ScannedSegment {
    const [{ block, encoded, rows }, tables] = [segment, this.tablesNumberedBy(index)];
    if (!tables)
      return this.coded.includes(index) && encoded.kind === 'fsst'
        ? { ...segment, encoded: { ...encoded, asCodes: true } }
        : segment;
    const number = encoded.kind === 'fsst' ? tables.findIndex((each) => each?.dictionary === encoded.dictionary) : 0;
    const range = spanning(BigInt(number));
    return { block, encoded: { kind: 'constant', parameter: number }, rows, nullCount: 0, validity: undefined, range };
  }

  private tablesNumberedBy(index: number): SymbolTables | undefined {
    return index < this.table.columns.length ? undefined : this.symbolTables[index - this.table.columns.length];
  }
}

/** Text in the codes of several symbol tables, as text. */
export function decodeSymbols(column: TransientColumn, numbers: ColumnValues, tables: SymbolTables): TransientColumn {
  const { values, ends = new Uint32Array() } = column;
  const decoders = tables.map((table) => table && symbolTableOf(table.dictionary));
  const tableOfRow = numbers.sequence.kind === 'integers' ? numbers.sequence.values() : [];
  const codes = new DataView(values.buffer, values.byteOffset, values.length);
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
