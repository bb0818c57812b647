/** Immutable bytes as a reader sees them. They may move or leave the memory, except while they are pinned. */
export interface Pinnable {
  readonly size: number;
  /** Returns the address. It may have to load the bytes, and so to allocate. */
  pin(): number;
  unpin(): void;
  /** Pins them for the length of a call, which may read others but must not allocate from the memory. */
  read<T>(reader: (view: DataView) => T): T;
  /** For the block of a paged segment, why it could not be filled. */
  failure?(): Error;
}
