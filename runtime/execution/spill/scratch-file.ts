import type { ColumnDefinition } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { checksumOf } from '../../../storage/internal/file/checksum.ts';
import type { RandomAccessFile } from '../../../storage/internal/file/random-access.ts';
import type { RowGroup } from '../../../storage/internal/segment.ts';
import { Table } from '../../../storage/internal/table.ts';
import type { Backing, FileExtent } from '../../../storage/memory/backing.ts';
import { BlockScope } from '../../../storage/memory/block.ts';
import type { Memory } from '../../../storage/memory/memory.ts';

/**
 * The temporary tables of one query. Their blocks go straight to a file, so writing them takes nothing from the
 * memory that the query is short of. A scan loads them through the buffer pool, as it does those of a database file.
 */
export class ScratchFile implements Backing {
  readonly writable = true;
  /** Where the groups of its tables are written. */
  readonly blocks: BlockScope;
  readonly #memory: Memory;
  readonly #file: RandomAccessFile;
  readonly #wrote: (bytes: number) => void;
  readonly #tables: Table[] = [];
  #size = 0;

  constructor(memory: Memory, file: RandomAccessFile, wrote: (bytes: number) => void) {
    this.#memory = memory;
    this.#file = file;
    this.#wrote = wrote;
    this.blocks = new BlockScope(memory, this);
  }

  /** A table of groups that were written here. It lasts until the file is closed. */
  tableOf(columns: readonly ColumnDefinition[], groups: readonly RowGroup[]): Table {
    const table = new Table(this.#memory, { name: 'spilled', columns, keys: [] }, groups);
    this.#tables.push(table);
    return table;
  }

  write(contents: Uint8Array): FileExtent {
    const extent: FileExtent = [this.#size, contents.length, checksumOf(contents)];
    this.#file.write(contents, this.#size);
    this.#size += contents.length;
    this.#wrote(contents.length);
    return extent;
  }

  read([offset, size, checksum]: FileExtent, target: Uint8Array): void {
    if (this.#file.read(target, offset) === size && checksumOf(target) === checksum) return;
    throw new SinterError('IO_ERROR', `the temporary file "${this.#file.name}" no longer holds what was written to it`);
  }

  /** The space goes back all at once, with the file. */
  free(): void {}

  close(): Promise<void> {
    for (const table of this.#tables.splice(0)) table.release();
    this.blocks.close();
    return this.#file.close();
  }
}
