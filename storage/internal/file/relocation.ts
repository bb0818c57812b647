import { expected } from '../../../ir/errors.ts';
import type { FileExtent } from '../../memory/backing.ts';
import { type Block, withBlocks } from '../../memory/block.ts';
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

/** The same rows, with new descriptors, and with copies lower in the file for the blocks that end after `boundary`. */
export function relocate(table: Table, heap: Heap, boundary: number): Table {
  return withBlocks(table.memory, (scope) => {
    const replacements = new Map<Block, Block>();
    const blocksByOffset = new Map<number, Block>();
    const replace = (block: Block): Block => {
      const [offset, size] = block.save();
      const moves = offset + size > boundary && heap.space.find(size) < offset;
      const replacement = replacements.get(block) ?? (moves ? scope.store(heap.write(block.copy())) : block);
      replacements.set(block, replacement);
      blocksByOffset.set(replacement.save()[0], replacement);
      return replacement;
    };
    // The way through its record finds each block of a segment, wherever the encoding keeps it.
    const writer = new SegmentWriter((block) => replace(block).save());
    const reader = new SegmentReader(heap.file, ([offset]: FileExtent) =>
      expected(blocksByOffset.get(offset), 'block'),
    );
    const groups = table.groups.map((group) => ({
      ...group,
      segments: group.segments.map(writer.segment).map(reader.segment),
      live: group.live && replace(group.live),
    }));
    return new Table(table.memory, table, groups);
  });
}
