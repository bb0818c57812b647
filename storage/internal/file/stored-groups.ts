import type { FileExtent } from '../../memory/backing.ts';
import type { Block, BlockScope } from '../../memory/block.ts';
import type { Catalog } from '../catalog.ts';
import { blocksOf, type RowGroup } from '../segment.ts';
import { decodeDocument, encodeDocument } from './documents.ts';
import type { Heap } from './heap.ts';
import type { RowGroupRecord, SegmentRecord } from './records/fields.ts';
import { SegmentReader, SegmentWriter } from './records/segments.ts';

/** Moves row groups between memory and the file, and owns their descriptors. */
export class StoredGroups {
  private readonly heap: Heap;
  private readonly writer = new SegmentWriter((block) => block.save());
  /** Deleting rows does not change a group's list of segments, so the descriptor stays too. */
  private readonly descriptors = new Map<RowGroup['segments'], FileExtent>();

  constructor(heap: Heap) {
    this.heap = heap;
  }

  /** Writes whatever the file still lacks of a group. */
  readonly save = ({ rows, liveCount, full, segments, live }: RowGroup): RowGroupRecord => {
    const descriptor =
      this.descriptors.get(segments) ?? this.heap.write(encodeDocument(segments.map(this.writer.segment)));
    this.descriptors.set(segments, descriptor);
    return { rows, liveCount, full, descriptor, live: live?.save() };
  };

  /**
   * A function that restores the groups of a file that is being opened. It reads descriptors, and no block. Whatever
   * the `former` catalog has from the same extent is shared with it, and so stays in memory.
   */
  loader(scope: BlockScope, former?: Catalog): (record: RowGroupRecord) => RowGroup {
    const formerGroups = former?.tables().flatMap(({ groups }) => groups) ?? [];
    const blocks = new Map(formerGroups.flatMap(blocksOf).map((block) => [`${block.save()}`, block]));
    const known = new Map(formerGroups.map(({ segments }) => [`${this.descriptors.get(segments)}`, segments]));
    const blockAt = (extent: FileExtent): Block => {
      const key = `${extent}`;
      let block = blocks.get(key);
      if (block) return block;
      this.heap.adopt(extent);
      block = scope.store(extent);
      blocks.set(key, block);
      return block;
    };
    const reader = new SegmentReader(this.heap.file, blockAt);
    return ({ rows, liveCount, full, descriptor, live }) => {
      const segments =
        known.get(`${descriptor}`) ??
        decodeDocument<SegmentRecord[]>(this.heap.adoptAndRead(descriptor), this.heap.file).map(reader.segment);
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
