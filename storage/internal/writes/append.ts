import { type Resumable, withoutPauses } from '../../../ir/resumable.ts';
import { withBlocks } from '../../memory/block.ts';
import type { Rows } from '../../vectors/vector.ts';
import { checkKeys } from '../keys/check.ts';
import type { RowGroup } from '../segment.ts';
import { GroupBuilder, type GroupDestination } from '../segments/group-builder.ts';
import { withStoredMerges } from '../dictionaries/stored-merges.ts';
import { Table } from '../table.ts';
import { extendGroups } from './tail.ts';

/**
 * The table with more rows, which have all its columns, in their types. Like every write, it leaves its input as
 * it is, and frees all that it made if it fails.
 */
export function appendRows(table: Table, rows: Rows): Table {
  return withBlocks(table.memory, (blocks) => {
    const destination = { columns: table.columns, after: table.groups, blocks };
    const builder = new GroupBuilder(destination, rows.count);
    builder.addRows(rows);
    return withoutPauses(appendGroups(table, destination, builder.finish()));
  });
}

/** The table with more groups, provided that its keys stay unique. */
export function* appendGroups(
  table: Table,
  destination: GroupDestination,
  added: readonly RowGroup[],
): Resumable<Table> {
  yield* checkKeys(table, added);
  const groups = yield* extendGroups(destination, added);
  return new Table(table.memory, table, yield* withStoredMerges(table.groups, groups, destination.blocks));
}
