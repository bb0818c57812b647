import { withBlocks } from '../../memory/block.ts';
import type { RowGroup } from '../segment.ts';
import type { Destination } from '../segments/group-builder.ts';
import { unlessDeclined } from '../segments/proposal.ts';
import { settleFormats } from '../segments/settle.ts';
import { Table } from '../table.ts';
import { mergeGroups } from './tail.ts';

/**
 * The same rows in the same order, with no deleted row left, and with each stretch of groups that are not full merged.
 * A segment takes its column's prevailing format where that costs little.
 */
export function compactTable(table: Table): Table {
  const merged = mergeStretches(table);
  try {
    return settleFormats(merged);
  } finally {
    merged.release();
  }
}

function mergeStretches(table: Table): Table {
  return withBlocks(table.memory, (blocks) => {
    const groups: RowGroup[] = [];
    let stretch: RowGroup[] = [];
    const endStretch = () => {
      groups.push(...compacted({ columns: table.columns, after: groups, blocks }, stretch));
      stretch = [];
    };
    for (const group of table.groups) {
      if (group.full && !group.live) {
        endStretch();
        groups.push(group);
      } else stretch.push(group);
    }
    endStretch();
    return new Table(table.memory, table, groups);
  });
}

/** A format such as `constant` may hold each group and not their union. Such groups stay apart. */
function compacted(destination: Destination, stretch: readonly RowGroup[]): readonly RowGroup[] {
  if (stretch.length < 2 && !stretch[0]?.live) return stretch;
  const merged = unlessDeclined(() => mergeGroups(destination, stretch));
  return merged ?? (stretch.length > 1 ? stretch.flatMap((group) => compacted(destination, [group])) : stretch);
}
