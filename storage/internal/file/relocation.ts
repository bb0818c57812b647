import type { Backing, FileExtent } from '../../memory/backing.ts';
import { type Block, BlockScope, withBlocks } from '../../memory/block.ts';
import { blocksOf, type RowGroup } from '../segment.ts';
import { Table } from '../table.ts';
import type { Heap } from './heap.ts';
import { LOG_BYTES } from './log.ts';
import { SegmentReader, SegmentWriter } from './records/segments.ts';

/** A file may have this much free space inside it, as a share of its used space and beside room for two logs. */
const MAX_WASTE = 1 / 16;

/** The size to which a file could shrink if the blocks beyond were moved, unless that would gain little. */
export function shrunkSize({ space }: Heap): number | undefined {
  const { end, wastedBytes } = space;
  const used = end - wastedBytes;
  const slack = MAX_WASTE * used + 2 * LOG_BYTES;
  return wastedBytes > 2 * slack ? used + slack : undefined;
}

/** The size that a file would have with no gap. */
export const usedSize = ({ space }: Heap): number => space.end - space.wastedBytes;

/** A function that gives a row group anew, with the blocks that `replace` gives for its own. It asks once for each. */
function rebuilding(replace: (block: Block) => Block): (group: RowGroup) => RowGroup {
  const replacements: Block[] = [];
  const numbers = new Map<Block, number>();
  const numberOf = (block: Block): number => {
    const number = numbers.get(block) ?? replacements.push(replace(block)) - 1;
    numbers.set(block, number);
    return number;
  };
  // The way through its record finds each block of a segment, wherever the encoding keeps it.
  const writer = new SegmentWriter((block) => [numberOf(block), block.size, 0]);
  const reader = new SegmentReader({ name: 'the database' }, ([number]: FileExtent) => replacements[number]);
  return (group) => ({
    ...group,
    segments: group.segments.map(writer.segment).map(reader.segment),
    live: group.live && replacements[numberOf(group.live)],
  });
}

/** The same rows, with new descriptors, and with copies lower in the file for the blocks that end after `boundary`. */
export function relocate(table: Table, heap: Heap, boundary: number): Table {
  return withBlocks(
    table.memory,
    (scope) => {
      const rebuild = rebuilding((block) => {
        const [offset, size] = block.save();
        return offset + size > boundary && heap.space.find(size) < offset ? scope.store(block.copy()) : block;
      });
      return new Table(table.memory, table, table.groups.map(rebuild));
    },
    heap,
  );
}

/** The same rows, in blocks that all belong to `home`. A write makes its blocks for the opened database, and shares those that it can. */
export async function rehome(table: Table, home: Backing | undefined, pause: () => Promise<void>): Promise<Table> {
  const scope = new BlockScope(table.memory, home);
  const atHome = (block: Block): Block => (block.belongsTo(home) ? block : scope.store(block.copy()));
  const rebuild = rebuilding(atHome);
  try {
    const groups: RowGroup[] = [];
    for (const group of table.groups) {
      const isAtHome = (live?: Block) =>
        blocksOf({ segments: group.segments, live }).every((block) => block.belongsTo(home));
      if (isAtHome(group.live)) groups.push(group);
      else {
        groups.push(isAtHome() ? { ...group, live: group.live && atHome(group.live) } : rebuild(group));
        await pause();
      }
    }
    return new Table(table.memory, table, groups);
  } finally {
    scope.close();
  }
}
