import type { FileExtent } from '../../memory/backing.ts';
import type { Memory } from '../../memory/memory.ts';
import { Catalog } from '../catalog.ts';
import { blocksOf } from '../segment.ts';
import { changeBetween, isEmpty } from './changes.ts';
import { encodeDocument } from './documents.ts';
import { type Header, isSameCheckpoint } from './header.ts';
import { Heap } from './heap.ts';
import { KnownRecords } from './known-records.ts';
import { LOG_BYTES, Log } from './log.ts';
import type { RandomAccessFile } from './random-access.ts';
import type { CommitRecord } from './records/fields.ts';
import { recoverCatalog } from './recovery.ts';
import { StoredGroups } from './stored-groups.ts';

const blocksIn = (catalog: Catalog) => catalog.tables().flatMap(({ groups }) => groups.flatMap(blocksOf));

/**
 * Keeps a catalog in a file. Nothing that the last commit needs is ever overwritten: new blocks go to free space, and
 * only then does a record of the log, or a new header, lead to them. So a crash leaves nothing to undo or to mend.
 *
 * The caller must hold on to the last committed catalog until the next commit has ended, because a block's extent
 * is free as soon as the block has no owner. It makes one commit at a time.
 */
export class DatabaseFile {
  readonly heap: Heap;
  private readonly groups: StoredGroups;
  private log: Log;
  /** For a reader: the header that led to its catalog, and the definitions in that. */
  private followed: { readonly header: Header; readonly records: KnownRecords } | undefined;

  constructor(file: RandomAccessFile) {
    this.heap = new Heap(file);
    this.groups = new StoredGroups(this.heap);
    this.log = new Log(this.heap);
  }

  /** The catalog of the last commit. Its blocks are loaded into `memory` when they are pinned. */
  recover(memory: Memory, former?: Catalog): Catalog {
    const { heap } = this;
    const following = heap.writable ? undefined : { former, records: new KnownRecords(this.followed?.records) };
    const catalog = recoverCatalog(heap, this.log, this.groups, memory, following);
    this.followed = following && { header: heap.root.header, records: following.records };
    return catalog;
  }

  /** For a reader: whether the writer has committed since the catalog was last read. */
  get isBehind(): boolean {
    const { root } = this.heap;
    const known = root.header;
    root.follow();
    const { isCurrent } = this;
    root.header = known;
    return !isCurrent;
  }

  private get isCurrent(): boolean {
    const [now, before] = [this.heap.root.header, this.followed?.header];
    return before !== undefined && isSameCheckpoint(now, before) && now.confirmed === before.confirmed;
  }

  /** For a reader: the catalog that the writer has committed since `former` was read, if it has. */
  follow(memory: Memory, former: Catalog): Catalog | undefined {
    const { heap } = this;
    const known = heap.root.header;
    heap.root.follow();
    if (this.isCurrent) return undefined;
    heap.restart();
    this.groups.keepOnly(former);
    try {
      const catalog = this.recover(memory, former);
      const kept = new Set(blocksIn(catalog));
      for (const block of blocksIn(former)) if (!kept.has(block)) heap.outdated.add(block.save());
      return catalog;
    } catch (error) {
      heap.root.header = known;
      throw error;
    }
  }

  /** Makes `after` durable in place of `before`, by a checkpoint if one is asked for or if the log is full. */
  async commit(before: Catalog, after: Catalog, checkpoint: boolean): Promise<void> {
    let durable = before;
    // The next writer may move a sequence during the sync.
    const counters = after.sequences().map(({ counter }) => ({ counter, moves: counter.moves }));
    try {
      if (checkpoint || !(await this.tryToLog(before, after))) await this.checkpoint(after);
      durable = after;
      for (const { counter, moves } of counters) counter.storedMoves = moves;
    } finally {
      this.groups.keepOnly(durable);
    }
  }

  private async tryToLog(before: Catalog, after: Catalog): Promise<boolean> {
    const written = new Set<FileExtent>();
    const change = changeBetween(before, after, (group) => {
      const record = this.groups.save(group);
      const extents = [record.descriptor, ...blocksOf(group).map((block) => block.save())];
      for (const extent of extents) if (this.heap.unsynced.has(extent)) written.add(extent);
      return record;
    });
    if (isEmpty(change)) return true;
    const body = encodeDocument({ ...change, written: [...written] } satisfies CommitRecord);
    if (!this.log.hasRoomFor(body)) return false;
    await this.log.append(body);
    return true;
  }

  private async checkpoint(catalog: Catalog): Promise<void> {
    const { heap } = this;
    const former = heap.root.header;
    const contents = [
      encodeDocument(changeBetween(new Catalog(), catalog, this.groups.save)),
      new Uint8Array(LOG_BYTES),
    ];
    let spare: FileExtent[] = [];
    try {
      for (const bytes of contents) spare.push(heap.write(bytes));
      await heap.sync();
      await heap.root.publish({ generation: former.generation + 1, catalog: spare[0], log: spare[1], confirmed: 0 });
      this.log = new Log(heap);
      spare = [former.catalog, former.log];
    } finally {
      for (const extent of spare) heap.free(extent);
    }
  }
}
