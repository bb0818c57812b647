import type { FileExtent } from '../../memory/backing.ts';
import type { Block } from '../../memory/block.ts';
import { Catalog } from '../catalog.ts';
import type { RowGroup } from '../segment.ts';
import { changeBetween } from './changes.ts';
import { checksumOf } from './checksum.ts';
import { encodeDocument } from './documents.ts';
import { encodeHeaders, HEAP_START } from './header.ts';
import { LOG_BYTES } from './log.ts';
import type { RowGroupRecord } from './records/fields.ts';
import { SegmentWriter } from './records/segments.ts';

/**
 * The bytes of a new database file that holds a catalog, with no free space. The header comes first and vouches for all
 * the rest, so the blocks are gone through twice: to lay them out, and to copy them. None enters the buffer pool.
 */
export async function* backupOf(catalog: Catalog, pause: () => Promise<void>): AsyncIterable<Uint8Array> {
  const parts: (Block | Uint8Array)[] = [];
  let end = HEAP_START;
  const place = (part: Block | Uint8Array, bytes: Uint8Array): FileExtent => {
    if (bytes.length === 0) return [0, 0, 0];
    parts.push(part);
    end += bytes.length;
    return [end - bytes.length, bytes.length, checksumOf(bytes)];
  };
  const extents = new Map<object, FileExtent>();
  const once = (key: object, find: () => FileExtent): FileExtent => {
    const extent = extents.get(key) ?? find();
    extents.set(key, extent);
    return extent;
  };
  const placeBytes = (bytes: Uint8Array) => place(bytes, bytes);
  const placeBlock = (block: Block) => once(block, () => place(block, block.copy()));
  const writer = new SegmentWriter(placeBlock);
  const save = ({ rows, liveCount, full, segments, live }: RowGroup): RowGroupRecord => {
    const descriptor = once(segments, () => placeBytes(encodeDocument(segments.map(writer.segment))));
    return { rows, liveCount, full, descriptor, live: live && placeBlock(live) };
  };
  for (const group of catalog.tables().flatMap(({ groups }) => groups)) {
    save(group);
    await pause();
  }
  const checkpoint = placeBytes(encodeDocument(changeBetween(new Catalog(), catalog, save)));
  const log = placeBytes(new Uint8Array(LOG_BYTES));
  yield encodeHeaders({ session: 0, generation: 1, catalog: checkpoint, log, confirmed: 0 });
  for (const part of parts) {
    yield part instanceof Uint8Array ? part : part.copy();
    await pause();
  }
}
