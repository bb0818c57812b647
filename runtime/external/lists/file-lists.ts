import { foldName, indexOfName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import type { FileReference, FileTable } from '../../../ir/files.ts';
import { scanConditions } from '../../../ir/optimiser/filters/scan-conditions.ts';
import type { TableSource } from '../../../ir/sources/table-source.ts';
import { queryOf, type Statement } from '../../../ir/statement.ts';
import type { FileConstants } from '../../../storage/external/interchange/file-constants.ts';
import type { FileAccess } from '../access.ts';
import { nameClash, type PathColumn, pathColumnsOf } from './path-columns.ts';
import { wantedFiles } from './wanted-files.ts';

type Contents = (reference: FileReference) => FileTable;

/** Binds a statement, given the contents of its files. */
export type FileStatementBinder = (contentsOf: Contents) => Statement;

/** What makes tables of files, knowing nothing of their paths. */
export interface FileOpener {
  /** A failure shows only when the contents are asked for. */
  open(references: readonly FileReference[]): Promise<void>;
  readonly contentsOf: Contents;
  /** A table with more columns after its own. */
  extended(contents: FileTable, added: readonly FileConstants[]): TableSource;
}

/** The files of one reference. */
interface FileList {
  readonly reference: FileReference;
  readonly columns: readonly PathColumn[];
  /** The reference to those that are opened. */
  opened: FileReference;
  /** The table that the latest binding got, and its last columns. */
  bound?: { readonly table: TableSource; readonly added: readonly PathColumn[] };
}

const keyOf = (reference: FileReference): string => JSON.stringify(reference);

/** Whether a filter on a path column could spare the opening of some files. */
function maySkip({ reference: { list, referenced }, columns }: FileList): boolean {
  const tellsApart = ({ name, values, isImplicit }: PathColumn) =>
    !isImplicit && (referenced?.includes(foldName(name)) ?? true) && values.some((value) => value !== values[0]);
  return !list.unionByName && columns.some(tellsApart);
}

/**
 * Gives a statement's files the columns of their paths, and leaves unopened those that filters on these columns rule
 * out. A statement cannot be bound without some file's columns, so it is first bound with the first file alone.
 */
export class FileLists {
  readonly #lists = new Map<string, FileList>();

  constructor(
    private readonly access: FileAccess,
    private readonly opener: FileOpener,
    private readonly binder: FileStatementBinder,
  ) {}

  /** The files that must be open for {@link bind}. */
  async select(references: readonly FileReference[]): Promise<FileReference[]> {
    for (const reference of references) {
      // Opening the files will meet the same failure.
      const files =
        reference.whole || reference.footers ? undefined : await this.access.find(reference).catch(() => undefined);
      const columns = files
        ? pathColumnsOf(
            files.map(({ name }) => name),
            reference,
            this.access.notify,
          )
        : [];
      this.#lists.set(keyOf(reference), { reference, columns, opened: reference });
    }
    const skipping = [...this.#lists.values()].filter(maySkip);
    if (skipping.length > 0 && !(await this.#narrow(skipping)))
      for (const list of skipping) list.opened = list.reference;
    return this.#opened;
  }

  /** Implicit columns are added only if a name is missing without them, so they never hide or rival another. */
  readonly bind: FileStatementBinder = (contentsOf) => {
    try {
      return this.#bindWith(contentsOf, false);
    } catch (error) {
      if (this.#lists.size === 0 || !(error instanceof SinterError && error.code === 'UNDEFINED_COLUMN')) throw error;
      return this.#bindWith(contentsOf, true);
    }
  };

  get skipsFiles(): boolean {
    return this.#opened.some(({ selection }) => selection);
  }

  get #opened(): FileReference[] {
    return Array.from(this.#lists.values(), ({ opened }) => opened);
  }

  /** Tells whether the files that it has chosen will do. The first always stays, so its columns do too. */
  async #narrow(lists: readonly FileList[]): Promise<boolean> {
    for (const list of lists) list.opened = { ...list.reference, selection: { files: [0], isTrial: true } };
    await this.access.quietly(() => this.opener.open(lists.map(({ opened }) => opened)));
    const wanted = await this.#wanted(lists);
    if (!wanted) return false;
    const kept = wanted.map((files) => new Set([0, ...files]));
    if (kept.every(({ size }, at) => size === lists[at].columns[0].values.length)) return false;
    for (const [at, list] of lists.entries()) list.opened = { ...list.reference, selection: { files: [...kept[at]] } };
    // More files may bring more columns, and give the statement's names another meaning.
    const confirmed = await this.#wanted(lists);
    return confirmed?.every((files, at) => files.every((file) => kept[at].has(file))) ?? false;
  }

  /** For each list, the files that the statement needs, if it is a query that can be bound with those opened. */
  async #wanted(lists: readonly FileList[]): Promise<number[][] | undefined> {
    await this.opener.open(this.#opened);
    let statement: Statement;
    try {
      statement = this.bind(this.opener.contentsOf);
    } catch {
      return undefined;
    }
    const query = queryOf(statement);
    if (!query) return undefined;
    const conditions = scanConditions(query.plan);
    return lists.map(({ bound, columns: [{ values }] }) => {
      const constants = bound?.added.map((column) => (column.isImplicit ? undefined : column)) ?? [];
      return bound ? wantedFiles(conditions, bound.table, constants, values.length) : [];
    });
  }

  #bindWith(contentsOf: Contents, hasImplicit: boolean): Statement {
    const known = new Map<FileList, FileTable>();
    return this.binder((reference) => {
      const list = this.#lists.get(keyOf(reference));
      if (!list) return contentsOf(reference);
      const contents = known.get(list) ?? this.#withPathColumns(contentsOf(list.opened), list, hasImplicit);
      known.set(list, contents);
      return contents;
    });
  }

  #withPathColumns(contents: FileTable, list: FileList, hasImplicit: boolean): FileTable {
    const { selection } = list.opened;
    const columns = [...contents.columns];
    const added: PathColumn[] = [];
    for (const column of list.columns.filter(({ isImplicit }) => hasImplicit || !isImplicit)) {
      const at = indexOfName(contents.columns, column.name);
      if (at >= 0 && column.onClash === 'fail') throw nameClash(column.name);
      if (at >= 0 && column.onClash === 'yield') continue;
      const { name } = contents.columns[at] ?? column;
      added.push({ ...column, name });
      if (!column.isImplicit) columns[at < 0 ? columns.length : at] = { name, type: column.type };
    }
    const ofOpened = ({ name, type, values }: PathColumn): FileConstants => ({
      name,
      type,
      values: selection?.files.map((file) => values[file]) ?? values,
    });
    const table = added.length > 0 ? this.opener.extended(contents, added.map(ofOpened)) : contents.table;
    list.bound = { table, added };
    const implicit = added.filter(({ isImplicit }) => isImplicit).map(({ name }) => name);
    return { columns, table, implicit, isPartial: selection !== undefined };
  }
}
