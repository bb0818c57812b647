import type { PreparedGroup } from '../../../ir/sources/row-group.ts';
import type { RequestedColumn, TableSource } from '../../../ir/sources/table-source.ts';
import type { Segment } from '../segment.ts';

/** A stored table, or a source that is derived from one. */
export interface StoredColumns extends TableSource {
  /** A column's segments in scan order; none if it is only another's, repeated. */
  segments(column: number): readonly Segment[];
  rowGroups(columns: readonly RequestedColumn[]): PreparedGroup[];
}

/** Makes a source of some columns, given their segments in groups of so many rows. It owns no block. */
export type ColumnsOf = (
  columns: TableSource['columns'],
  groups: readonly { readonly rows: number; readonly segments: readonly Segment[] }[],
) => StoredColumns;
