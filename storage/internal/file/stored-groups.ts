import type { Extent } from '../../memory/backing.ts';
import type { Block, BlockScope } from '../../memory/block.ts';
import type { Catalog } from '../catalog.ts';
import type { RowGroup } from '../segment.ts';
import type { GroupEntry } from './changes.ts';
import { DescriptorReader, encodeDescriptor } from './descriptors.ts';
import type { Heap } from './heap.ts';

/** Moves row groups between memory and the file, and owns their descriptors. */
export class StoredGroups {
  private readonly heap: Heap;
  /** Deleting rows does not change a group's list of segments, so the descriptor stays too. */
  private readonly descriptors = new Map<RowGroup['segments'], Extent>();

  constructor(heap: Heap) {
    this.heap = heap;
  }

  /** Writes whatever the file still lacks of a group. */
  readonly save = ({ rows, liveCount, full, segments, live }: RowGroup): GroupEntry => {
    const descriptor =
      this.descriptors.get(segments) ?? this.heap.write(encodeDescriptor(segments, (block) => block.save()));
    this.descriptors.set(segments, descriptor);
    return { rows, liveCount, full, descriptor, live: live?.save() };
  };

  /** A function that restores the groups of a file that is being opened. It reads descriptors, and no block. */
  loader(scope: BlockScope): (entry: GroupEntry) => RowGroup {
    const blocks = new Map<number, Block>();
    const blockAt = (extent: Extent): Block => {
      const known = blocks.get(extent[0]);
      if (known) return known;
      this.heap.adopt(extent);
      const block = scope.store(extent);
      blocks.set(extent[0], block);
      return block;
    };
    const reader = new DescriptorReader(this.heap.file, blockAt);
    return ({ rows, liveCount, full, descriptor, live }) => {
      const segments = reader.read(this.heap.adoptAndRead(descriptor));
      this.descriptors.set(segments, descriptor);
      return { rows, liveCount, full, segments, live: live && blockAt(live) };
    };
  }

  /** Frees the descriptors that a catalog does not need. */
  keepOnly(catalog: Catalog): void {
    const needed = new Set(catalog.tables().flatMap(({ groups }) => groups.map(({ segments }) => segments)));
    for (const [segments, descriptor] of this.descriptors) {
      if (needed.has(segments)) continue;
      this.descriptors.delete(segments);
      this.heap.free(descriptor);
    }
  }
}
