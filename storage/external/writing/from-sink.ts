import type { ValueTable } from '../../../ir/expressions/expression.ts';
import { transientValues } from '../../internal/transient/column-values.ts';
import type { ColumnFeed } from '../../internal/transient/group-assembler.ts';
import { decodeSymbols } from '../../internal/transient/symbol-codes.ts';
import {
  copyOf,
  inGroups,
  type TransientColumn,
  type TransientSlice,
} from '../../internal/transient/transient-rows.ts';
import { vectorOf } from '../../vectors/builder.ts';
import { columnOfVector } from './from-vectors.ts';
import type { Coding, OutputSlice } from './output-rows.ts';
import { symbolCoding } from './symbol-codings.ts';

/** Takes the rows that an encoding sink writes. Their dictionary codes and FSST codes stay as they are. */
export class SinkReader {
  readonly #codings = new Map<ValueTable, Coding>();

  constructor(private readonly feeds: readonly ColumnFeed[]) {}

  /** Copies some slices out of the sink's buffers. */
  read(slices: readonly TransientSlice[]): OutputSlice[] {
    return inGroups(slices).map((borrowed) => {
      const slice = copyOf([borrowed]);
      const fed = this.feeds.map((feed) => this.#columnOf(slice, feed));
      return { ...slice, columns: fed.map(([column]) => column), codings: fed.map(([, coding]) => coding) };
    });
  }

  #columnOf({ columns, end }: TransientSlice, feed: ColumnFeed): [TransientColumn, Coding?] {
    const { position, dictionary, symbols } = feed;
    const column = columns[position];
    if (dictionary) return [column, this.#codingOf(dictionary)];
    if (!symbols) return [column];
    const numbers = transientValues(columns[symbols.numbers], end);
    const { sequence } = numbers;
    if (sequence.kind !== 'integers' || sequence.min < sequence.max)
      return [decodeSymbols(column, numbers, symbols.tables)];
    const table = symbols.tables[sequence.min];
    return [column, table && symbolCoding(table.dictionary)];
  }

  #codingOf(table: ValueTable): Coding {
    const count = table.values.length;
    const coding = this.#codings.get(table) ?? {
      entries: { column: columnOfVector(vectorOf(table.type, table.values), count), count, areDistinct: true },
    };
    this.#codings.set(table, coding);
    return coding;
  }
}
