import type { UniqueKey } from '../../ir/catalog.ts';
import { printFormat } from '../../ir/format.ts';
import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import { withoutPauses } from '../../ir/resumable.ts';
import type { Scalar } from '../../ir/scalar.ts';
import type { SqlType } from '../../ir/types.ts';
import { formatOf } from '../../storage/internal/encodings/registry.ts';
import { rowAt } from '../../storage/internal/encodings/selection.ts';
import { GroupBuilder } from '../../storage/internal/segments/group-builder.ts';
import { liveSelection } from '../../storage/internal/segments/live-rows.ts';
import { readVector } from '../../storage/internal/segments/reader.ts';
import { Table } from '../../storage/internal/table.ts';
import { appendGroups } from '../../storage/internal/writes/append.ts';
import { deleteRows } from '../../storage/internal/writes/delete.ts';
import { withBlocks } from '../../storage/memory/block.ts';
import { Memory } from '../../storage/memory/memory.ts';
import { vectorOf } from '../../storage/vectors/builder.ts';
import { type Rows, scalarAt } from '../../storage/vectors/vector.ts';

/** The address space of a memory is large, so tests that count no bytes share one. */
const sharedMemory = new Memory();

export const listOf = <T>(length: number, valueAt: (index: number) => T): T[] =>
  Array.from({ length }, (_, index) => valueAt(index));

/** A table `t` with columns `a`, `b` and so on. */
export function emptyTable(types: readonly SqlType[], keys: readonly UniqueKey[] = [], memory = sharedMemory): Table {
  const columns = types.map((type, i) => ({ name: String.fromCharCode(97 + i), type, notNull: false }));
  return Table.empty(memory, { name: 't', columns, keys });
}

export function rowsFor({ columns }: Table, rows: readonly (readonly Scalar[])[]): Rows {
  const valuesOf = (column: number) => rows.map((row) => row[column]);
  return { count: rows.length, vectors: columns.map(({ type }, i) => vectorOf(type, valuesOf(i))) };
}

export const insert = (table: Table, rows: readonly (readonly Scalar[])[]): Table =>
  appendRows(table, rowsFor(table, rows));

/** A table of one column. */
export function columnOf(type: SqlType, values: readonly Scalar[], compression?: string): Table {
  const columns = [{ name: 'a', type, notNull: false, compression }];
  const empty = Table.empty(sharedMemory, { name: 't', columns, keys: [] });
  return appendRows(empty, { count: values.length, vectors: [vectorOf(type, values)] });
}

/** The rows that are not deleted, in scan order. */
export function contentsOf({ groups, columns }: Table): Scalar[][] {
  return groups.flatMap((group) => {
    const live = liveSelection(group);
    const vectors = columns.map(({ type }, i) => readVector(group.segments[i], type, live));
    return listOf(live.count, (row) => vectors.map((vector) => scalarAt(vector, row)));
  });
}

/** The id of each row of {@link contentsOf}. */
export function rowIdsOf({ groups }: Table): number[] {
  return groups.flatMap((group, index) => {
    const live = liveSelection(group);
    return listOf(live.count, (i) => index * GROUP_ROWS + rowAt(live, i));
  });
}

export const remove = (table: Table, rowIds: readonly number[]): Table =>
  withoutPauses(deleteRows(table, [Float64Array.from(rowIds)])).table;

/** The format of each segment of the first column. */
export const formatsOf = (table: Table): string[] =>
  table.segments(0).map(({ encoded }) => printFormat(formatOf(encoded), 'widths'));

/** The table with more rows, which have all its columns, in their types. */
export function appendRows(table: Table, rows: Rows): Table {
  return withBlocks(table.memory, (blocks) => {
    const destination = { columns: table.columns, after: table.groups, blocks };
    const builder = new GroupBuilder(destination, rows.count);
    builder.addRows(rows);
    return withoutPauses(appendGroups(table, destination, builder.finish()));
  });
}
