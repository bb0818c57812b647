import type { FileTable } from '../../../ir/files.ts';
import type { Statement } from '../../../ir/statement.ts';
import type { Table } from '../../../storage/internal/table.ts';

/** The files of one reference, in the hands of one statement. */
export interface OpenedTable {
  /** It is asked each time that the statement is bound, and after a `Misjudgement` gives what has been learnt. */
  contents(): FileTable | Promise<FileTable>;
  /** The latest table serves later statements too, for as long as the files are unchanged. */
  readonly isLasting?: boolean;
  /** Hears what has been bound, and whether that has asked for a type's name. This and the next two may throw a `Misjudgement`. */
  fitTo?(statement: Statement, readsTypes: boolean): Promise<void>;
  /** Makes sure of all that it has guessed. It is called before the statement shows its first row. */
  confirm?(): Promise<void>;
  /** Hears why the statement has failed, and looks whether a guess is at fault. */
  blame?(error: unknown): Promise<void>;
  release?(): void;
}

/** Files whose rows have been loaded into a table, which the holder must release. */
export type LoadedFiles = FileTable & { readonly table: Table };
