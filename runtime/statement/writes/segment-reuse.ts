import type { TableSchema } from '../../../ir/catalog.ts';
import { sameType } from '../../../ir/types.ts';
import type { Segment } from '../../../storage/internal/segment.ts';
import { Table } from '../../../storage/internal/table.ts';
import { CopyingView } from '../../../storage/internal/transient/copying-view.ts';
import type { ColumnFeed, Reuse } from '../../../storage/internal/transient/group-assembler.ts';
import { rowCountOf, type TransientSlice } from '../../../storage/internal/transient/transient-rows.ts';
import type { EncodedRows } from '../../execution/compiled/jobs/waves.ts';

/**
 * A group of which this share of the rows comes through is reused, with the others marked as deleted. They cost later
 * scans a quarter more at the worst, where copying would cost as much as dozens of scans.
 */
export const MIN_LIVE_SHARE = 0.8;

/**
 * The segments that some rows can keep: those of the columns that were only copied, if all or most of a full, stored
 * group has come through. `rowIds` is the position of the sink's column that tells which rows those are, if it has one.
 */
export function reuseFor(
  { slices, origin }: EncodedRows,
  feeds: readonly ColumnFeed[],
  { columns, keys }: TableSchema,
  rowIds: number | undefined,
): Reuse | undefined {
  if (!origin) return undefined;
  const { source, sink } = origin.pipeline;
  const view = source.table instanceof CopyingView ? source.table : undefined;
  const table = view?.table ?? source.table;
  if (!(table instanceof Table) || sink.kind !== 'collect') return undefined;
  const [group, count] = [table.groups[origin.group], rowCountOf(slices)];
  const mayMask = rowIds !== undefined && keys.length === 0 && count >= MIN_LIVE_SHARE * group.rows;
  if (!group.full || (count < group.rows && !mayMask)) return undefined;
  const segments = columns.map(({ type, compression, notNull }, at): Segment | undefined => {
    const value = sink.values[feeds[at].position];
    const scanned = source.columns.find(({ column }) => value.kind === 'column' && value.column === column);
    if (!scanned) return undefined;
    const form = view?.formAt(scanned.index);
    const [index, own] = [form?.index ?? scanned.index, form?.kind === 'codes' ? form.coded.table : undefined];
    if (feeds[at].dictionary !== (scanned.coded ? table.dictionary(index) : own)) return undefined;
    const [definition, segment] = [table.columns[index], group.segments[index]];
    const fits = sameType(definition.type, type) && [undefined, definition.compression].includes(compression);
    return fits && !(notNull && segment.nullCount > 0) ? segment : undefined;
  });
  const reused = segments.filter(Boolean).length;
  if (count === group.rows) return reused > 0 ? { segments, rows: group.rows } : undefined;
  // The other columns have to be spread out to the group's rows.
  return mayMask && 2 * reused >= columns.length
    ? { segments, rows: group.rows, live: rowNumbers(slices, rowIds) }
    : undefined;
}

/** An id has 64 bits, of which the lowest 16 are the row's number in its group. */
function rowNumbers(slices: readonly TransientSlice[], position: number): Uint16Array {
  const numbers = new Uint16Array(rowCountOf(slices));
  let filled = 0;
  for (const { columns, start, end } of slices) {
    const { buffer, byteOffset } = columns[position].values;
    copyEveryFourth(new Uint16Array(buffer, byteOffset + 8 * start, 4 * (end - start)), numbers.subarray(filled));
    filled += end - start;
  }
  return numbers;
}

function copyEveryFourth(from: Uint16Array, to: Uint16Array): void {
  for (let at = 0; at < from.length; at += 4) to[at >> 2] = from[at];
}
