import { expected } from '../../../ir/errors.ts';
import type { FileReference, FileTable } from '../../../ir/files.ts';
import type { TableSource } from '../../../ir/sources/table-source.ts';
import type { Statement } from '../../../ir/statement.ts';
import { appendSources, positionsByName, unionOfColumns } from '../../../storage/external/interchange/append.ts';
import type { BatchSource } from '../../../storage/external/interchange/batches.ts';
import { ExtendedSource } from '../../../storage/external/interchange/extended-source.ts';
import { Table } from '../../../storage/internal/table.ts';
import type { Memory } from '../../../storage/memory/memory.ts';
import { throwIfCancelled } from '../../concurrency/cancellation.ts';
import type { StatementContext } from '../../statement/context.ts';
import { FileLists, type FileOpener, type FileStatementBinder } from '../lists/file-lists.ts';
import { loadFooters } from '../lists/footer-tables.ts';
import { loadWholeFiles } from '../lists/whole-files.ts';
import { openedArrow } from './opened-arrow.ts';
import { OpenedParquet } from './opened-parquet.ts';
import type { LoadedFiles, OpenedTable } from './opened-table.ts';
import { OpenedText } from './opened-text.ts';

/**
 * The tables that stand for the files of one statement. Parquet, Arrow and large texts are scanned in place. The rest is
 * loaded before binding.
 */
export class FileTables {
  /** The reference from which each table was opened. */
  readonly references = new Map<TableSource, FileReference>();
  readonly #opened = new Map<string, OpenedTable>();
  readonly #contents = new Map<string, FileTable>();
  /** The keys of those that the latest binding has asked for. */
  readonly #bound = new Set<string>();
  readonly #loaded: Table[] = [];
  /** What stopped the opening of files. It counts only if the binder asks for one of them. */
  #failure: unknown;
  #lists: FileLists | undefined;

  constructor(
    private readonly memory: Memory,
    private readonly run: StatementContext,
  ) {}

  /**
   * Opens some files, or after a `Misjudgement` renews their tables. Returns those, if a statement that is bound to them
   * may be kept for whoever opens the same ones.
   */
  async open(
    references: readonly FileReference[],
    binder: FileStatementBinder,
  ): Promise<readonly TableSource[] | undefined> {
    const lists = new FileLists(this.run.files, this.#opener, binder);
    this.#lists = lists;
    if (references.length > 0) await this.run.executing(async () => this.#openAll(await lists.select(references)));
    const isLasting =
      !this.#failure && !lists.skipsFiles && [...this.#opened.values()].every((opened) => opened.isLasting);
    return isLasting ? [...this.#contents.values()].map(({ table }) => table) : undefined;
  }

  /** Binds the statement whose files are open. */
  bind(): Statement {
    this.#bound.clear();
    const contentsOf = (reference: FileReference): FileTable => {
      this.#bound.add(JSON.stringify(reference));
      return this.#contentsOf(reference);
    };
    return this.run.planning(() => expected(this.#lists, 'open files').bind(contentsOf));
  }

  /** Has each table that the statement is bound to do one of the things that an {@link OpenedTable} may. */
  async tell(message: (opened: OpenedTable) => Promise<void> | undefined): Promise<void> {
    for (const [key, opened] of this.#opened) if (this.#bound.has(key)) await this.run.executing(() => message(opened));
  }

  release(): void {
    for (const table of this.#loaded.splice(0)) table.release();
    for (const opened of this.#opened.values()) opened.release?.();
    this.#opened.clear();
  }

  readonly #contentsOf = (reference: FileReference): FileTable => {
    const contents = this.#contents.get(JSON.stringify(reference));
    if (!contents) throw expected(this.#failure, `open file ${reference.patterns}`);
    return contents;
  };

  readonly #opener: FileOpener = {
    open: (references) => this.#openAll(references),
    contentsOf: this.#contentsOf,
    extended: ({ table, fileRows }, added) => new ExtendedSource(table, added, fileRows, this.memory),
  };

  async #openAll(references: readonly FileReference[]): Promise<void> {
    try {
      for (const reference of references) {
        const key = JSON.stringify(reference);
        const opened = this.#opened.get(key) ?? (await this.#open(reference));
        this.#opened.set(key, opened);
        this.#contents.delete(key);
        const contents = await opened.contents();
        this.#contents.set(key, contents);
        this.references.set(contents.table, reference);
      }
    } catch (error) {
      throwIfCancelled(this.run.signal);
      this.#failure = error;
    }
  }

  async #open(reference: FileReference): Promise<OpenedTable> {
    if (reference.whole)
      return this.#owned(await loadWholeFiles(reference.whole, reference, this.memory, this.run.files));
    if (reference.footers)
      return this.#owned(await loadFooters(reference.footers, reference, this.memory, this.run.files));
    const files = await this.run.files.open(reference);
    const name = reference.patterns.join(', ');
    if (files.format === 'typed' && files.parquet)
      return new OpenedParquet(name, files.parquet, files.sources, this.run.files);
    if (files.format === 'typed' && files.arrow)
      return openedArrow(files.arrow, reference, this.memory, this.run.files);
    if (files.format === 'typed') return this.#owned(await this.#load(name, files.sources));
    return OpenedText.of(files, reference, this.run);
  }

  #owned(contents: LoadedFiles): OpenedTable {
    this.#loaded.push(contents.table);
    return { contents: () => contents };
  }

  async #load(name: string, sources: readonly BatchSource[]): Promise<LoadedFiles> {
    const { threads, notify } = this.run.files;
    const columns = unionOfColumns(sources).map((column) => ({ ...column, notNull: false }));
    const positionsIn = (source: BatchSource) => positionsByName(columns, source, notify);
    const empty = Table.empty(this.memory, { name, columns, keys: [] });
    const table = await this.run.files.loading(() => appendSources(empty, sources, { positionsIn, threads }));
    return { columns, table, fileRows: sources.map(({ rowCount }) => rowCount) };
  }
}
