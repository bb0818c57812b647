import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { type Resumable, withoutPauses } from '../../../ir/resumable.ts';
import type { RowGroup } from '../segment.ts';
import { DeferringBuilder } from '../segments/deferring-builder.ts';
import type { GroupDestination } from '../segments/group-builder.ts';
import { liveSelection } from '../segments/live-rows.ts';
import { unlessDeclined } from '../segments/proposal.ts';
import { readVector } from '../segments/reader.ts';

/** Groups up to this size are always merged: that costs next to nothing, and a small table stays in one piece. */
const TINY_ROWS = 256;

/** A group is sparse once no more than this share of its rows is left. */
const SPARSE_SHARE = 1 / 4;

/**
 * The table's groups with new ones after them. The small groups at the end, its tail, are merged for as long as one
 * is at most twice the size of all that follow it. So the tail has O(log n) groups, and a row is encoded O(log n)
 * times before it rests in a full group.
 */
export function* extendGroups(destination: GroupDestination, added: readonly RowGroup[]): Resumable<RowGroup[]> {
  if (added.length === 0) return [...destination.after];
  const groups = [...(yield* reclaimed(destination, added.length)), ...added];
  let start = groups.length;
  let rows = 0;
  while (start > 0 && !groups[start - 1].full) {
    if (rows > 0 && groups[start - 1].liveCount > Math.max(TINY_ROWS, 2 * rows)) break;
    rows += groups[--start].liveCount;
  }
  if (groups.length - start < 2) return groups;
  const kept = groups.slice(0, start);
  return [...kept, ...(yield* merging({ ...destination, after: kept }, groups.slice(start)))];
}

const isSparse = ({ rows, liveCount }: RowGroup): boolean => rows > TINY_ROWS && liveCount <= SPARSE_SHARE * rows;

const isSmall = ({ full, liveCount }: RowGroup): boolean => !full && liveCount <= SPARSE_SHARE * GROUP_ROWS;

/**
 * The table's groups, with some sparse ones rewritten, each together with a small one before it. For each group that
 * a write adds it mends one, so a table whose rows come and go keeps its size without a checkpoint.
 */
function* reclaimed(destination: GroupDestination, count: number): Resumable<RowGroup[]> {
  const groups: RowGroup[] = [];
  let left = count;
  for (const group of destination.after) {
    groups.push(group);
    if (left === 0 || !isSparse(group)) continue;
    left--;
    const start = groups.length - (groups.length > 1 && isSmall(groups[groups.length - 2]) ? 2 : 1);
    const steps = merging({ ...destination, after: groups.slice(0, start) }, groups.slice(start));
    let step = unlessDeclined(() => steps.next());
    for (; step && !step.done; step = unlessDeclined(() => steps.next())) yield 0;
    if (step) groups.splice(start, 2, ...step.value);
  }
  return groups;
}

/** The rows of some groups that are not deleted, in as few groups as will hold them. */
export const mergeGroups = (destination: GroupDestination, groups: readonly RowGroup[]): RowGroup[] =>
  withoutPauses(merging(destination, groups));

function* merging(destination: GroupDestination, groups: readonly RowGroup[]): Resumable<RowGroup[]> {
  const rows = groups.reduce((sum, { liveCount }) => sum + liveCount, 0);
  const builder = new DeferringBuilder(destination, rows);
  for (const group of groups) {
    const live = liveSelection(group);
    const vectors = [];
    for (const [i, { type }] of destination.columns.entries()) {
      vectors.push(readVector(group.segments[i], type, live));
      if (live.count > TINY_ROWS) yield 0;
    }
    for (let start = 0; start < live.count; yield* catchUp(builder))
      start = builder.addSome({ count: live.count, vectors }, start);
  }
  builder.endGroup(false);
  yield* catchUp(builder);
  return builder.finish();
}

function* catchUp(builder: DeferringBuilder): Resumable {
  for (const rows of builder.compressing()) if (rows > TINY_ROWS) yield 0;
}
