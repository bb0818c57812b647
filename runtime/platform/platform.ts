import type { ArrowLibrary } from '../../storage/external/arrow/write.ts';
import type { ByteSource } from '../../storage/external/files/byte-source.ts';
import type { RandomAccessFile } from '../../storage/internal/file/random-access.ts';
import type { Driver } from '../cluster/driver.ts';
import type { SparkOptions } from '../cluster/options.ts';
import type { OpenOptions } from '../options.ts';
import type { Threads } from './threads.ts';

/** Some bytes that come next in one of a folder's files. */
export interface FolderPiece {
  readonly file: string;
  readonly chunks: AsyncIterable<Uint8Array>;
}

/** A folder that is to get many files at once. It need not exist. Paths within it are relative, and have `/` in them. */
export interface OutputFolder {
  /** All that it holds, at any depth. */
  files(): Promise<string[]>;
  /** Creates or replaces the pieces' files, and removes the outdated ones. Nothing changes before the last piece. */
  write(pieces: AsyncIterable<FolderPiece>, outdated: readonly string[], throwIfCancelled: () => void): Promise<void>;
  /**
   * The same for files that others write. `draft` has them put into the folder `hidden` within this one, and tells which of
   * its files are to move where. That folder is removed, whatever happens.
   */
  adopt?(
    hidden: string,
    draft: () => Promise<readonly Move[]>,
    outdated: readonly string[],
    throwIfCancelled: () => void,
  ): Promise<void>;
}

export type Move = readonly [from: string, to: string];

/** The files that SQL can name. Failures are `IO_ERROR`s. */
export interface DataFiles {
  /** The file at a path, those in a folder, or those that a glob matches. If there is none, it throws `NoFiles`. */
  find(pattern: string): Promise<ByteSource[]>;
  /**
   * Creates or replaces a file. If that fails, the file stays as it was. A chunk holds only until the next is asked for.
   * `throwIfCancelled` can end a wait.
   */
  write(path: string, chunks: AsyncIterable<Uint8Array>, throwIfCancelled: () => void): Promise<void>;
  folder(path: string): Promise<OutputFolder>;
}

/** Tells on whose behalf code runs. */
export interface Callers {
  /** Calls `work`. In it, and in all that it starts, `caller` is one of the current ones. */
  run<T>(caller: object, work: () => T): T;
  current(): readonly object[];
}

/** All that the engine asks of its host. Nothing outside this folder knows which host that is. */
export interface Platform {
  /** Opens a database file. A writer creates it if need be, and is refused with `LOCKED` if there is another. */
  openFile(path: string, writable: boolean): Promise<RandomAccessFile>;
  /** Creates an empty file that is gone once it is closed. On a host without this, queries cannot spill. */
  readonly openTemporaryFile?: () => Promise<RandomAccessFile>;
  readonly dataFiles: DataFiles;
  /** Copies bytes that can be read only once to where they can be read at random, and need not fit in memory. */
  spool(name: string, chunks: AsyncIterable<Uint8Array>): Promise<ByteSource>;
  /** The variables of the environment, on a host that has one. */
  readonly variables?: Readonly<Record<string, string | undefined>>;
  readonly threads: Threads;
  /** Absent on a host that cannot follow a function across its awaits. */
  readonly callers?: Callers;
  /** The `require` of a file, for a module of functions. On a host without this, none can be loaded. */
  readonly requireFrom?: (file: string) => (specifier: string) => unknown;
  /** Loads all that runs queries on a cluster, on a host that can. */
  readonly openDriver?: (spark: SparkOptions, options: OpenOptions) => Promise<Driver>;
  /** Lets the event loop go round once. */
  pause(): Promise<void>;
  /** Loads Flechette at once, for a caller that cannot wait. */
  arrowLibrary(): ArrowLibrary;
}
