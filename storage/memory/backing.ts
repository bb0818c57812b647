/** A range of bytes in a file, and their checksum. */
export type FileExtent = readonly [offset: number, size: number, checksum: number];

/** Where blocks lie while they are not in memory. Every call is synchronous, because pinning is. */
export interface Backing {
  readonly writable: boolean;
  write(contents: Uint8Array): FileExtent;
  /** Fills `target`, which has the extent's size. Throws if the bytes are not those that were written. */
  read(extent: FileExtent, target: Uint8Array): void;
  free(extent: FileExtent): void;
}
