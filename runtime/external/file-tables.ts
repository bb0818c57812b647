import { indexOfName, type TableInfo } from '../../ir/catalog.ts';
import type { FileContents, FileReference } from '../../ir/files.ts';
import type { Plan } from '../../ir/plans/plan.ts';
import type { Statement } from '../../ir/statement.ts';
import { appendSources, unionOfColumns } from '../../storage/external/interchange/append.ts';
import type { BatchSource } from '../../storage/external/interchange/batches.ts';
import { Table } from '../../storage/internal/table.ts';
import type { Memory } from '../../storage/memory/memory.ts';
import type { StatementContext } from '../statement/context.ts';
import { queryOf } from '../statement/write.ts';
import { loadTextFiles } from './load.ts';
import { draftTable, needsOf } from './needs.ts';

/** Interrupts the binder, which cannot wait for a file. */
class NotOpen extends Error {
  constructor(readonly reference: FileReference) {
    super();
  }
}

type FileStatementBinder = (contentsOf: (reference: FileReference) => FileContents) => Statement;

/**
 * The temporary tables that stand for the files of one statement, so that the engines only ever scan stored tables.
 * Text is loaded before binding, as its types depend on all its values. Parquet and Arrow declare their types, so
 * the statement is planned first, and only what its scans need is loaded.
 */
export class FileTables {
  readonly #contents = new Map<string, FileContents>();
  readonly #drafts = new Map<string, { readonly sources: readonly BatchSource[]; readonly draft: TableInfo }>();
  readonly #loaded: Table[] = [];

  constructor(
    private readonly memory: Memory,
    private readonly run: StatementContext,
  ) {}

  /** Binds a statement again and again, until all its files are loaded. */
  async bind(binder: FileStatementBinder): Promise<Statement> {
    const statement = await this.#bindOpening(binder);
    const query = queryOf(statement);
    if (this.#drafts.size === 0 || !query) return statement;
    const { plan } = await this.run.optimise(query);
    await this.run.executing(() => this.#loadDrafts(plan));
    return this.#bindOpening(binder);
  }

  get isEmpty(): boolean {
    return this.#contents.size === 0;
  }

  release(): void {
    for (const table of this.#loaded.splice(0)) table.release();
  }

  readonly #contentsOf = (reference: FileReference): FileContents => {
    const contents = this.#contents.get(JSON.stringify(reference));
    if (!contents) throw new NotOpen(reference);
    return contents;
  };

  async #bindOpening(binder: FileStatementBinder): Promise<Statement> {
    for (;;) {
      try {
        return this.run.planning(() => binder(this.#contentsOf));
      } catch (error) {
        if (!(error instanceof NotOpen)) throw error;
        await this.run.executing(() => this.#open(error.reference));
      }
    }
  }

  async #open(reference: FileReference): Promise<void> {
    const key = JSON.stringify(reference);
    const files = await this.run.files.open(reference);
    if (files.format === 'typed') {
      const columns = unionOfColumns(files.sources);
      const rowCount = files.sources.reduce((sum, source) => sum + source.rowCount, 0);
      const draft = draftTable(reference.patterns.join(', '), columns, rowCount);
      this.#drafts.set(key, { sources: files.sources, draft });
      this.#contents.set(key, { columns, table: draft });
    } else {
      const contents = await loadTextFiles(files, reference, this.memory, this.run.files);
      this.#loaded.push(contents.table);
      this.#contents.set(key, contents);
    }
  }

  async #loadDrafts(plan: Plan): Promise<void> {
    const { threads, notify } = this.run.files;
    for (const [key, { sources, draft }] of this.#drafts) {
      const { positions, filter, limit } = needsOf(plan, draft);
      const columns = draft.columns.filter((_, position) => positions.has(position));
      const positionsIn = (source: BatchSource): number[] => {
        const found = columns.map(({ name }) => indexOfName(source.columns, name));
        const missing = columns[found.indexOf(-1)];
        if (missing) notify(`${source.name} has no column "${missing.name}", so it is NULL there`);
        return found;
      };
      const empty = Table.empty(this.memory, { ...draft, columns });
      const table = await this.run.files.loading(() =>
        appendSources(empty, sources, { positionsIn, filter, limit, threads }),
      );
      this.#loaded.push(table);
      this.#contents.set(key, { columns: draft.columns, table });
    }
  }
}
