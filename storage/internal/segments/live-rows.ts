import type { PreparedGroup } from '../../../ir/sources/row-group.ts';
import { bitAt } from '../../bitmap.ts';
import { pickedRows, rowRange, type Selection } from '../encodings/selection.ts';
import type { RowGroup } from '../segment.ts';

/** Of `count` rows from `first` on, lists those that are not deleted, counted from `first`. Returns how many. */
export function liveRows(
  { live }: Pick<PreparedGroup, 'live'>,
  first: number,
  count: number,
  picks: Int32Array,
): number {
  const list = (view?: DataView): number => {
    let found = 0;
    for (let i = 0; i < count; i++) {
      picks[found] = i;
      found += view ? bitAt(view, 0, first + i) : 1;
    }
    return found;
  };
  return live ? live.read(list) : list();
}

/** All the rows of a group that are not deleted. */
export function liveSelection(group: RowGroup): Selection {
  if (!group.live) return rowRange(0, group.rows);
  const picks = new Int32Array(group.rows);
  return pickedRows(picks, liveRows(group, 0, group.rows, picks));
}

/** Whether a row is not deleted. */
export const isLive = ({ live }: RowGroup, row: number): boolean =>
  !live || live.read((view) => bitAt(view, 0, row)) > 0;
