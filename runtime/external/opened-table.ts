import type { FileTable } from '../../ir/files.ts';

/** The files of one reference, in the hands of one statement. */
export interface OpenedTable {
  /** It is asked each time that the statement is bound, and after a `Misjudgement` gives what has been learnt. */
  contents(): FileTable | Promise<FileTable>;
  /** The latest table serves later statements too, for as long as the files are unchanged. */
  readonly isLasting?: boolean;
  release?(): void;
}
