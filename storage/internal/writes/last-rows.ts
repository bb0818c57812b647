import { bitmapOf } from '../../bitmap.ts';
import { withBlocks } from '../../memory/block.ts';
import { rowAt } from '../encodings/selection.ts';
import type { RowGroup } from '../segment.ts';
import { liveSelection } from '../segments/live-rows.ts';
import { Table } from '../table.ts';

/** A table of another's last rows, which is where a write leaves those that it adds or updates. It copies no segment. */
export function lastRows(table: Table, count: number): Table {
  return withBlocks(table.memory, (blocks) => {
    const groups: RowGroup[] = [];
    for (let at = table.groups.length - 1, left = count; at >= 0 && left > 0; left -= table.groups[at--].liveCount) {
      const group = table.groups[at];
      const live = left < group.liveCount ? liveSelection(group) : undefined;
      const kept = live && Uint16Array.from({ length: left }, (_, i) => rowAt(live, live.count - left + i));
      groups.push(kept ? { ...group, live: blocks.store(bitmapOf(kept, group.rows)), liveCount: left } : group);
    }
    return new Table(table.memory, { name: table.name, columns: table.columns, keys: [] }, groups.reverse());
  });
}
