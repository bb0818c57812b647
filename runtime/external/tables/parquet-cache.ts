import type { ByteSource } from '../../../storage/external/files/byte-source.ts';
import type { ParquetFile } from '../../../storage/external/parquet/file.ts';
import type { ParquetTable, Portion, TableFile } from '../../../storage/external/parquet/scan/table.ts';
import type { Memory } from '../../../storage/memory/memory.ts';
import { COMPILER_MODULE } from '../../execution/compiled/compiler-module.ts';
import { loadPageReading } from '../../execution/threads/page-reading.ts';
import { RecentlyUsed } from '../../recently-used.ts';

/** Footers may take these bytes, or this share of the memory limit, whichever is less. */
const [MAX_BYTES, MAX_SHARE] = [2 ** 25, 1 / 32];
const MAX_TABLES = 64;

const keyOf = ({ name, version }: Pick<ByteSource, 'name' | 'version'>) => version && JSON.stringify([name, version]);

/**
 * Keeps the footers of Parquet files for as long as those are unchanged, and the tables that they make up, so that a
 * repeated query keeps its plan and its code. It keeps no page.
 */
export class ParquetCache {
  readonly #files = new Map<string, ParquetFile>();
  readonly #tables = new RecentlyUsed<ParquetTable>(MAX_TABLES);
  #bytes = 0;

  constructor(private readonly memory: Memory) {}

  fileOf(source: ByteSource): ParquetFile | undefined {
    return this.#files.get(keyOf(source) ?? '');
  }

  /** The table of some files. It lasts only if all can be read without the statement that has opened them. */
  async tableOf(
    name: string,
    files: readonly TableFile[],
    portion?: Portion,
  ): Promise<{ table: ParquetTable; isLasting: boolean }> {
    this.#keep(files);
    const isLasting = files.every(({ file, source }) => source.readNow && this.fileOf(source) === file);
    const key = isLasting ? JSON.stringify([name, files.map(({ source }) => keyOf(source)), portion]) : '';
    const known = this.#tables.get(key);
    if (known && !known.isMisjudged) return { table: known, isLasting };
    const { ParquetTable } = await import('../../../storage/external/parquet/scan/table.ts');
    const table = await ParquetTable.of(name, isLasting ? files.map(detached) : files, this.memory, portion);
    await loadPageReading(table.codecs);
    if (this.memory.isChecked) (await COMPILER_MODULE.load()).checkPageKernels(this.memory);
    return { table: isLasting ? this.#tables.set(key, table) : table, isLasting };
  }

  #keep(files: readonly TableFile[]): void {
    const missing = () => files.filter(({ file, source }) => source.version && !file.options && !this.fileOf(source));
    const bytesOf = (some: readonly TableFile[]) => some.reduce((sum, { file }) => sum + file.heldBytes, 0);
    const most = Math.min(MAX_BYTES, MAX_SHARE * this.memory.limit, this.#bytes + this.memory.availableBytes);
    if (bytesOf(files) > most) return;
    if (this.#bytes + bytesOf(missing()) > most) this.#clear();
    const bytes = bytesOf(missing());
    this.memory.reserve(bytes);
    this.#bytes += bytes;
    for (const { file, source } of missing()) this.#files.set(keyOf(source) ?? '', file);
  }

  #clear(): void {
    this.memory.reserve(-this.#bytes);
    this.#bytes = 0;
    this.#files.clear();
    this.#tables.clear();
  }
}

/** A statement's own way to read a file would tell it of the progress, and fail once it is cancelled. */
function detached({ file, source }: TableFile): TableFile {
  const read: ByteSource['read'] = async (offset, length) => {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, source.size - offset)));
    source.readNow?.(offset, bytes);
    return bytes;
  };
  return { file, source: { ...source, read } };
}
