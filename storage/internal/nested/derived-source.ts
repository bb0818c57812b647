import type { ValueTable } from '../../../ir/expressions/expression.ts';
import type { PreparedGroup, ScannedSegment } from '../../../ir/sources/row-group.ts';
import type { ColumnEstimates, ColumnFacts } from '../../../ir/sources/statistics.ts';
import type { EntryList, ListAccess, RequestedColumn, TableSource } from '../../../ir/sources/table-source.ts';
import type { Segment } from '../segment.ts';
import type { StoredColumns } from './stored-columns.ts';

/** The columns of a stored source, and after them some children of its lists. */
export abstract class DerivedSource implements StoredColumns {
  readonly columns: TableSource['columns'];
  lists: ListAccess | undefined;
  abstract readonly name: string;
  abstract readonly rowCount: number;

  constructor(
    readonly derivedFrom: StoredColumns,
    protected readonly children: StoredColumns,
  ) {
    this.columns = [...derivedFrom.columns, ...children.columns];
  }

  abstract rowGroups(columns: readonly RequestedColumn[]): PreparedGroup[];

  segments(column: number): readonly Segment[] {
    return this.ask(column, (source, at) => source.segments(at));
  }

  facts(column: number): ColumnFacts {
    return this.ask(column, (source, at) => source.facts(at));
  }

  estimates(column: number): ColumnEstimates {
    return this.ask(column, (source, at) => source.estimates(at));
  }

  dictionary(column: number): ValueTable | undefined {
    return this.ask(column, (source, at) => source.dictionary(at));
  }

  entryList(column: number): EntryList | undefined {
    return this.ask(column, (source, at) => source.entryList?.(at));
  }

  protected isChild(column: number): boolean {
    return column >= this.derivedFrom.columns.length;
  }

  /** A column's segments as a scan asks for them, in the groups of the source that has it. */
  protected scanned(column: RequestedColumn): ScannedSegment[] {
    const groups = this.ask(column.index, (source, index) => source.rowGroups([{ ...column, index }]));
    return groups.map(({ segments }) => segments[0]);
  }

  private ask<T>(column: number, question: (source: StoredColumns, column: number) => T): T {
    const { derivedFrom, children } = this;
    return this.isChild(column)
      ? question(children, column - derivedFrom.columns.length)
      : question(derivedFrom, column);
  }
}
