import { withBlocks } from '../../memory/block.ts';
import type { RowGroup } from '../segment.ts';
import type { GroupDestination } from '../segments/group-builder.ts';
import { unlessDeclined } from '../segments/proposal.ts';
import { settleFormats } from '../segments/settle.ts';
import { Table } from '../table.ts';
import { mergeGroups } from './tail.ts';

/**
 * The same rows in the same order, with no deleted row left, and with each run of groups that are not full merged.
 * A segment takes its column's prevailing format where that costs little.
 */
export function compactTable(table: Table): Table {
  const merged = mergeNeighbours(table);
  try {
    return settleFormats(merged);
  } finally {
    merged.release();
  }
}

function mergeNeighbours(table: Table): Table {
  return withBlocks(table.memory, (blocks) => {
    const groups: RowGroup[] = [];
    let neighbours: RowGroup[] = [];
    const flush = () => {
      groups.push(...compacted({ columns: table.columns, after: groups, blocks }, neighbours));
      neighbours = [];
    };
    for (const group of table.groups) {
      if (group.full && !group.live) {
        flush();
        groups.push(group);
      } else neighbours.push(group);
    }
    flush();
    return new Table(table.memory, table, groups);
  });
}

/** A format such as `constant` may hold each group and not their union. Such groups stay apart. */
function compacted(destination: GroupDestination, neighbours: readonly RowGroup[]): readonly RowGroup[] {
  if (neighbours.length < 2 && !neighbours[0]?.live) return neighbours;
  const merged = unlessDeclined(() => mergeGroups(destination, neighbours));
  return (
    merged ?? (neighbours.length > 1 ? neighbours.flatMap((group) => compacted(destination, [group])) : neighbours)
  );
}
