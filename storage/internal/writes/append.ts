import type { Resumable } from '../../../ir/resumable.ts';
import { withStoredMerges } from '../dictionaries/stored-merges.ts';
import { checkKeys } from '../keys/check.ts';
import type { RowGroup } from '../segment.ts';
import type { GroupDestination } from '../segments/group-builder.ts';
import { Table } from '../table.ts';
import { extendGroups } from './tail.ts';

/** The table with more groups, provided that its keys stay unique. Like every write, it leaves its input as it is. */
export function* appendGroups(
  table: Table,
  destination: GroupDestination,
  added: readonly RowGroup[],
): Resumable<Table> {
  yield* checkKeys(table, added);
  const groups = yield* extendGroups(destination, added);
  return new Table(table.memory, table, yield* withStoredMerges(table.groups, groups, destination.blocks));
}
