import { CheckedMemory } from '../memory/checked-memory.ts';
import { Memory } from '../memory/memory.ts';
import { Catalog } from './catalog.ts';
import { DatabaseFile } from './file/database-file.ts';
import type { RandomAccessFile } from './file/random-access.ts';
import { relocate, shrunkSize } from './file/relocation.ts';
import type { Table } from './table.ts';
import { compactTable } from './writes/compact.ts';

export interface StorageOptions {
  readonly memoryLimit?: number;
  readonly checked?: boolean;
}

/**
 * The committed data of one database, in memory alone or in a file. A reader works on a snapshot, and may overlap
 * anything. A writer changes a snapshot and commits it, and its caller lets no other commit come in between.
 */
export class Storage {
  readonly memory: Memory;
  private readonly file: DatabaseFile | undefined;
  private readonly committed: Catalog;

  constructor({ memoryLimit, checked }: StorageOptions = {}, file?: RandomAccessFile) {
    this.file = file && new DatabaseFile(file);
    this.memory = new (checked ? CheckedMemory : Memory)({ limit: memoryLimit, backing: this.file?.heap });
    this.committed = this.file?.recover(this.memory) ?? new Catalog();
  }

  /** The rows of the largest table. */
  get largestRowCount(): number {
    return this.committed.tables().reduce((most, { rowCount }) => Math.max(most, rowCount), 0);
  }

  /** The catalog as the last commit left it. The caller must clear, commit or discard it. */
  snapshot(): Catalog {
    return this.committed.snapshot();
  }

  /** Makes a changed snapshot the committed catalog, durably, or else discards it. Either way it is cleared. */
  commit(changed: Catalog): void {
    this.publish(changed, () => this.file?.commit(this.committed, changed, false));
  }

  /** Clears a changed snapshot, and cuts off what it added to the end of the file. */
  discard(changed: Catalog): void {
    changed.clear();
    this.file?.heap.trim();
  }

  /** Compacts the tables, empties the log, and shrinks the file if much of it is free. It counts as a commit. */
  checkpoint(): void {
    this.rewrite(compactTable);
    if (!this.file) return;
    const { heap } = this.file;
    const boundary = shrunkSize(heap);
    if (boundary !== undefined) this.rewrite((table) => relocate(table, heap, boundary));
    heap.trim();
  }

  /** Lets go of the tables and the file. */
  async close(): Promise<void> {
    this.file?.heap.trim();
    // The file is closed first, because from here on the space of committed blocks looks free.
    const closing = this.file?.heap.close();
    this.committed.clear();
    await closing;
  }

  private rewrite(rewritten: (table: Table) => Table): void {
    const changed = this.snapshot();
    this.publish(changed, () => {
      for (const table of changed.tables()) changed.putTable(rewritten(table));
      this.file?.commit(this.committed, changed, true);
    });
  }

  private publish(changed: Catalog, makeDurable: () => void): void {
    try {
      makeDurable();
    } catch (error) {
      this.discard(changed);
      throw error;
    }
    this.committed.restore(changed);
    changed.clear();
  }
}
