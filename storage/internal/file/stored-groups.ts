import type { FileExtent } from '../../memory/backing.ts';
import type { Block, BlockScope } from '../../memory/block.ts';
import type { Catalog } from '../catalog.ts';
import type { RowGroup } from '../segment.ts';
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

  /** A function that restores the groups of a file that is being opened. It reads descriptors, and no block. */
  loader(scope: BlockScope): (record: RowGroupRecord) => RowGroup {
    const blocks = new Map<number, Block>();
    const blockAt = (extent: FileExtent): Block => {
      const known = blocks.get(extent[0]);
      if (known) return known;
      this.heap.adopt(extent);
      const block = scope.store(extent);
      blocks.set(extent[0], block);
      return block;
    };
    const reader = new SegmentReader(this.heap.file, blockAt);
    return ({ rows, liveCount, full, descriptor, live }) => {
      const records = decodeDocument<SegmentRecord[]>(this.heap.adoptAndRead(descriptor), this.heap.file);
      const segments = records.map(reader.segment);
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
