import type { RandomAccessFile } from '../../storage/file/random-access.ts';

/** All that the engine asks of its host. Nothing outside this folder knows which host that is. */
export interface Platform {
  /** The bytes of a file in chunks, decompressed if it is gzip. Throws `IO_ERROR` or `INVALID_FILE`. */
  readFile(path: string): AsyncIterable<Uint8Array>;
  /** Opens a database file. A writer creates it if need be, and is refused with `LOCKED` if there is another. */
  openFile(path: string, writable: boolean): Promise<RandomAccessFile>;
}
