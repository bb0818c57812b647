import type { Block } from '../memory/block.ts';
import { CheckedMemory } from '../memory/checked-memory.ts';
import { Memory } from '../memory/memory.ts';
import { Catalog } from './catalog.ts';
import { Commits } from './commits.ts';
import { DatabaseFile } from './file/database-file.ts';
import { isOvertaken } from './file/faults.ts';
import { LOG_BYTES } from './file/log.ts';
import type { RandomAccessFile } from './file/random-access.ts';
import { rehome, relocate, shrunkSize, usedSize } from './file/relocation.ts';
import { blocksOf, type RowGroup } from './segment.ts';
import { Table } from './table.ts';
import { compactTable } from './writes/compact.ts';

/** How much a reader loads before it is needed. Either takes a few tens of milliseconds at most. */
const [MAX_SHORT_LIVED_BYTES, MAX_LOADED_BYTES] = [8 * 2 ** 20, 64 * 2 ** 20];

/** How often VACUUM moves blocks down at most. */
const MAX_ROUNDS = 8;

export interface StorageOptions {
  readonly memoryLimit?: number;
  readonly checked?: boolean;
  /** For an attached database: that of the opened one. */
  readonly memory?: Memory;
}

/**
 * The committed data of one database, in memory alone or in a file. A reader works on a snapshot, and may overlap
 * anything. A writer changes the latest catalog and commits it, and its caller lets no other commit come in between.
 */
export class Storage {
  readonly memory: Memory;
  private readonly file: DatabaseFile | undefined;
  private readonly commits: Commits;

  constructor({ memoryLimit, checked, memory }: StorageOptions = {}, file?: RandomAccessFile) {
    this.file = file && new DatabaseFile(file);
    this.memory = memory ?? new (checked ? CheckedMemory : Memory)({ limit: memoryLimit, backing: this.file?.heap });
    const stored = this.file;
    this.commits = new Commits(
      stored?.recover(this.memory) ?? new Catalog(),
      stored && ((before, after) => stored.commit(before, after, false)),
    );
  }

  /** The file, if it is only read, and so may be changed by another. */
  get followedFile(): RandomAccessFile | undefined {
    return this.file?.heap.writable === false ? this.file.heap.file : undefined;
  }

  /** The rows of the largest table. */
  get largestRowCount(): number {
    return this.commits.durable.tables().reduce((most, { rowCount }) => Math.max(most, rowCount), 0);
  }

  /** The catalog as the last durable commit left it. The caller must clear it. */
  snapshot(): Catalog {
    return this.commits.durable.snapshot();
  }

  /** For a reader: takes on what the file's writer has committed since. Snapshots stay as they are. */
  catchUp(): void {
    const { durable, latest } = this.commits;
    const catalog = this.file?.follow(this.memory, durable);
    if (!catalog) return;
    for (const each of [durable, latest]) each.restore(catalog);
    catalog.clear();
    // The writer soon replaces masks and small groups, so they are read while they are there.
    const isShortLived = ({ full, live, segments }: RowGroup) => ({ live, segments: full ? [] : segments });
    this.load(this.groups.map(isShortLived).flatMap(blocksOf), MAX_SHORT_LIVED_BYTES);
  }

  /** For a reader: brings all the tables into memory, out of the writer's reach, if that costs little. */
  loadIfSmall(): boolean {
    return this.load(this.groups.flatMap(blocksOf), MAX_LOADED_BYTES);
  }

  /** For a reader: whether the writer has committed since it last caught up. */
  get isBehind(): boolean {
    return this.file?.isBehind ?? false;
  }

  /** For a writer: a snapshot with the commits that are still being stored. It must commit or discard it. */
  latest(): Catalog {
    return this.commits.latest.snapshot();
  }

  /** A writer notes this when it begins, and shows it when it commits. */
  get failure(): Commits['failure'] {
    return this.commits.failure;
  }

  /** Makes a changed catalog the latest, and clears it. The promise tells when that is durable, or has been undone. */
  commit(changed: Catalog, failure: Storage['failure']): Promise<void> {
    const stored = this.commits.add(changed, failure);
    changed.clear();
    return this.trimmingOnFailure(stored);
  }

  /** Clears a changed snapshot, and cuts off what it added to the end of the file. */
  discard(changed: Catalog): void {
    changed.clear();
    this.trim();
  }

  /** Gives the free end of the file back to the host. */
  trim(): void {
    this.file?.heap.trim();
  }

  /** A table with the same rows, none of whose blocks belongs to another database. */
  adopt(table: Table, pause = async () => {}): Promise<Table> {
    return rehome(table, this.file?.heap ?? this.memory.backing, pause);
  }

  /** Compacts the tables, empties the log, and shrinks the file if much of it is free. It counts as a commit. */
  async checkpoint(): Promise<void> {
    await this.commits.settle();
    await this.trimmingOnFailure(this.rewrite((table) => this.compacted(table)));
    if (!this.file) return;
    const { heap } = this.file;
    const boundary = shrunkSize(heap);
    if (boundary !== undefined) await this.trimmingOnFailure(this.rewrite((table) => relocate(table, heap, boundary)));
    this.trim();
  }

  /** Compacts these tables, and closes the gaps in the file however little that gains. `pause` may throw, to stop it. */
  async vacuum(names: readonly string[], pause: () => Promise<void>): Promise<void> {
    const rewrite = (rewritten: (table: Table) => Table | Promise<Table>) =>
      this.trimmingOnFailure(this.rewrite((table) => pause().then(() => rewritten(table))));
    await this.commits.settle();
    await rewrite((table) =>
      names.includes(table.name) ? this.compacted(table) : new Table(this.memory, table, table.groups),
    );
    const heap = this.file?.heap;
    // What one round frees, the next can fill.
    for (let round = 0, idle = 0; heap && heap.space.wastedBytes > 0 && round < MAX_ROUNDS && idle < 2; round++) {
      const [before, boundary] = [heap.space.end, usedSize(heap)];
      await rewrite((table) => relocate(table, heap, boundary));
      if (heap.space.end < before && heap.space.wastedBytes < LOG_BYTES) break;
      idle = heap.space.end < before ? 0 : idle + 1;
    }
    this.trim();
  }

  /** Lets go of the tables and the file. */
  async close(): Promise<void> {
    await this.commits.settle();
    this.trim();
    // The file is closed first, because from here on the space of committed blocks looks free.
    await this.file?.heap.close().finally(() => this.commits.durable.clear());
    this.commits.latest.clear();
  }

  private get groups(): RowGroup[] {
    return this.commits.durable.tables().flatMap(({ groups }) => groups);
  }

  private load(blocks: readonly Block[], maxBytes: number): boolean {
    const missing = [...new Set(blocks)].filter(({ inMemory }) => !inMemory);
    const bytes = missing.reduce((sum, { size }) => sum + size, 0);
    if (bytes > Math.min(maxBytes, this.memory.availableBytes / 2)) return false;
    try {
      for (const block of missing) block.read(() => {});
    } catch (error) {
      // A damaged block fails only the statements that need it.
      if (isOvertaken(error)) throw error;
    }
    return true;
  }

  private async compacted(table: Table): Promise<Table> {
    const compact = compactTable(table);
    return this.adopt(compact).finally(() => compact.release());
  }

  private async rewrite(rewritten: (table: Table) => Table | Promise<Table>): Promise<void> {
    const { commits, file } = this;
    const changed = this.latest();
    try {
      for (const table of changed.tables()) changed.putTable(await rewritten(table));
      commits.latest.restore(changed);
    } finally {
      changed.clear();
    }
    await commits.flush(file && ((before, after) => file.commit(before, after, true)));
  }

  private async trimmingOnFailure(storing: Promise<void>): Promise<void> {
    try {
      await storing;
    } catch (error) {
      this.trim();
      throw error;
    }
  }
}
