/**
 * A file that is read and written in place. The calls are synchronous, because pinning a block is. Each does all that
 * it is asked, or throws an `IO_ERROR`; a write that fails may have written a part.
 */
export interface RandomAccessFile {
  /** For messages. */
  readonly name: string;
  readonly writable: boolean;
  size(): number;
  /** Fills `target`, or as much of it as the file has bytes for. Returns how many. */
  read(target: Uint8Array, offset: number): number;
  write(source: Uint8Array, offset: number): void;
  /** Returns when all earlier writes would survive a power cut. */
  sync(): void;
  /** The same without blocking the thread, on a host that can. It covers the writes that were made before the call. */
  syncInBackground?(): Promise<void>;
  /** For a reader: asks the writer to use no space again that it frees from now on. `isHeard` if one has answered. */
  hold?(): Promise<{ readonly isHeard: boolean; release(): void }>;
  /** For a writer: does something once the holds of this moment have ended, or at once if there is none. */
  afterHolds?(action: () => void): void;
  truncate(size: number): void;
  close(): Promise<void>;
}

export async function synced(file: RandomAccessFile): Promise<void> {
  return file.syncInBackground ? file.syncInBackground() : file.sync();
}
