import { SinterError } from '../../ir/errors.ts';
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

const misplaced = (message: string): SinterError => new SinterError('INVALID_QUERY', message);

/**
 * The data of one database, in memory alone or in a file. It holds two catalogs, which share all that they can: the
 * committed one, and the one that writes change. To commit or to roll back is to set one equal to the other.
 * The caller lets only one write run at a time; reads work on snapshots, and may overlap anything.
 */
export class Storage {
  readonly memory: Memory;
  private readonly file: DatabaseFile | undefined;
  private readonly committed: Catalog;
  private readonly working: Catalog;
  private begun: Date | undefined;

  constructor({ memoryLimit, checked }: StorageOptions = {}, file?: RandomAccessFile) {
    this.file = file && new DatabaseFile(file);
    this.memory = new (checked ? CheckedMemory : Memory)({ limit: memoryLimit, backing: this.file?.heap });
    this.committed = this.file?.recover(this.memory) ?? new Catalog();
    this.working = this.committed.snapshot();
  }

  get inTransaction(): boolean {
    return this.begun !== undefined;
  }

  /** When the transaction in progress began. */
  get transactionStart(): Date | undefined {
    return this.begun;
  }

  /** The state that a statement starting now should see. The caller must clear it. */
  snapshot(): Catalog {
    return (this.begun ? this.working : this.committed).snapshot();
  }

  /** Runs a write on a draft of the catalog, which counts only if it succeeds. Outside a transaction, it commits. */
  async write<T>(change: (draft: Catalog) => T | Promise<T>): Promise<T> {
    const draft = this.working.snapshot();
    try {
      const outcome = await change(draft);
      this.working.restore(draft);
      draft.clear();
      if (!this.begun) this.publish(false);
      return outcome;
    } catch (error) {
      draft.clear();
      this.file?.heap.trim();
      throw error;
    }
  }

  begin(): void {
    if (this.begun) throw misplaced('a transaction is already in progress');
    this.begun = new Date();
  }

  /** Ends the transaction. If it cannot be made durable, it is rolled back. */
  commit(): void {
    if (!this.begun) throw misplaced('there is no transaction to commit');
    this.begun = undefined;
    this.publish(false);
  }

  /** Undoes the transaction, if there is one. */
  rollback(): void {
    this.begun = undefined;
    this.working.restore(this.committed);
    this.file?.heap.trim();
  }

  /** Compacts the tables, empties the log, and shrinks the file if much of it is free. */
  checkpoint(): void {
    if (this.begun) throw misplaced('CHECKPOINT cannot run inside a transaction');
    this.rewrite(compactTable);
    if (!this.file) return;
    const { heap } = this.file;
    const boundary = shrunkSize(heap);
    if (boundary !== undefined) this.rewrite((table) => relocate(table, heap, boundary));
    heap.trim();
  }

  /** Rolls back, and lets go of the tables and the file. */
  async close(): Promise<void> {
    this.rollback();
    // The file is closed first, because from here on the space of committed blocks looks free.
    const closing = this.file?.heap.close();
    this.working.clear();
    this.committed.clear();
    await closing;
  }

  private rewrite(rewritten: (table: Table) => Table): void {
    this.publish(true, () => {
      for (const table of this.working.tables()) this.working.putTable(rewritten(table));
    });
  }

  private publish(checkpoint: boolean, prepare?: () => void): void {
    try {
      prepare?.();
      this.file?.commit(this.committed, this.working, checkpoint);
    } catch (error) {
      this.rollback();
      throw error;
    }
    this.committed.restore(this.working);
  }
}
