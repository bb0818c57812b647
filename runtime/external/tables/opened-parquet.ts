import type { FileTable } from '../../../ir/files.ts';
import type { BatchSource } from '../../../storage/external/interchange/batches.ts';
import type { ParquetTable, TableFile, TableReader } from '../../../storage/external/parquet/scan/table.ts';
import type { FileAccess } from '../access.ts';
import type { OpenedTable } from './opened-table.ts';

/** Ties a statement to the table of some Parquet files, so that it gets the notices and the progress of its scans. */
export class OpenedParquet implements OpenedTable {
  isLasting = false;
  #table: ParquetTable | undefined;
  readonly #reader: TableReader;

  constructor(
    private readonly name: string,
    private readonly files: readonly TableFile[],
    private readonly sources: readonly BatchSource[],
    private readonly access: FileAccess,
  ) {
    this.#reader = { notify: access.notify, onRead: access.progressIn(files.map(({ source }) => source)) };
  }

  async contents(): Promise<FileTable> {
    if (!this.#table || this.#table.isMisjudged) {
      this.release();
      ({ table: this.#table, isLasting: this.isLasting } = await this.access.parquetCache.tableOf(
        this.name,
        this.files,
      ));
      this.#table.readers.add(this.#reader);
      this.access.loadable.set(this.#table, this.sources);
    }
    return { columns: this.#table.columns.filter(({ isPart }) => !isPart), table: this.#table };
  }

  release(): void {
    this.#table?.readers.delete(this.#reader);
  }
}
