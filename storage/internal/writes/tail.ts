import type { RowGroup } from '../segment.ts';
import { GroupBuilder, type GroupDestination } from '../segments/group-builder.ts';
import { liveSelection, readVector } from '../segments/reader.ts';

/** Groups up to this size are always merged: that costs next to nothing, and a small table stays in one piece. */
const TINY_ROWS = 256;

/**
 * The table's groups with new ones after them. The small groups at the end, its tail, are merged for as long as one
 * is at most twice the size of all that follow it. So the tail has O(log n) groups, and a row is encoded O(log n)
 * times before it rests in a full group.
 */
export function extendGroups(destination: GroupDestination, added: readonly RowGroup[]): RowGroup[] {
  const groups = [...destination.after, ...added];
  let start = groups.length;
  let rows = 0;
  while (start > 0 && !groups[start - 1].full) {
    if (rows > 0 && groups[start - 1].liveCount > Math.max(TINY_ROWS, 2 * rows)) break;
    rows += groups[--start].liveCount;
  }
  if (groups.length - start < 2 || added.length === 0) return groups;
  const kept = groups.slice(0, start);
  return [...kept, ...mergeGroups({ ...destination, after: kept }, groups.slice(start))];
}

/** The rows of some groups that are not deleted, in as few groups as will hold them. */
export function mergeGroups(destination: GroupDestination, groups: readonly RowGroup[]): RowGroup[] {
  const rows = groups.reduce((sum, { liveCount }) => sum + liveCount, 0);
  const builder = new GroupBuilder(destination, rows);
  for (const group of groups) {
    const live = liveSelection(group);
    const vectors = destination.columns.map(({ type }, i) => readVector(group.segments[i], type, live));
    builder.addRows({ count: live.count, vectors });
  }
  return builder.finish();
}
