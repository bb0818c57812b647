import type { Backing, FileExtent } from '../../memory/backing.ts';
import { checksumOf } from './checksum.ts';
import { damaged, overtaken } from './faults.ts';
import { FreeSpace } from './free-space.ts';
import { HEAP_START } from './header.ts';
import { type RandomAccessFile, synced } from './random-access.ts';
import { Root } from './root.ts';

/**
 * The extents of a database file. The file has no list of its free space: all that the catalog does not lead to is
 * free, so nothing leaks in a crash.
 */
export class Heap implements Backing {
  readonly file: RandomAccessFile;
  readonly root: Root;
  space = new FreeSpace(HEAP_START);
  /** The extents in use that have been written since the last sync. */
  readonly unsynced = new Set<FileExtent>();
  /** For a reader: the extents of earlier snapshots that the writer has freed. */
  readonly outdated = new WeakSet<FileExtent>();
  private sizeAtOpening: number;

  constructor(file: RandomAccessFile) {
    this.file = file;
    this.root = new Root(file);
    this.sizeAtOpening = file.size();
  }

  get writable(): boolean {
    return this.file.writable;
  }

  /** For a reader: forgets which extents are in use, before the catalog is read again. */
  restart(): void {
    this.space = new FreeSpace(HEAP_START);
    this.sizeAtOpening = this.file.size();
  }

  /** Marks an extent that was found in the file as used. */
  adopt([offset, size]: FileExtent): void {
    if (size === 0) return;
    if (!(size > 0 && offset + size <= this.sizeAtOpening)) throw damaged(this.file, 'it has been cut short');
    if (!this.space.take(offset, size)) throw damaged(this.file, `two of its parts overlap at offset ${offset}`);
  }

  write(contents: Uint8Array): FileExtent {
    const size = contents.length;
    if (size === 0) return [0, 0, 0];
    this.root.claim();
    const extent: FileExtent = [this.space.find(size), size, checksumOf(contents)];
    this.file.write(contents, extent[0]);
    this.space.take(extent[0], size);
    this.unsynced.add(extent);
    return extent;
  }

  read(extent: FileExtent, target: Uint8Array): void {
    if (this.tryRead(extent, target)) return;
    if (this.outdated.has(extent)) throw overtaken(this.file);
    this.root.checkCurrent();
    throw damaged(this.file, `the ${extent[1]} bytes at offset ${extent[0]} do not match their checksum`);
  }

  /** Whether an extent holds what was written to it. */
  isIntact(extent: FileExtent): boolean {
    return extent[0] + extent[1] <= this.sizeAtOpening && this.tryRead(extent, new Uint8Array(extent[1]));
  }

  /** Marks an extent that was found in the file as used, and reads it. */
  adoptAndRead(extent: FileExtent): Uint8Array {
    this.adopt(extent);
    const contents = new Uint8Array(extent[1]);
    this.read(extent, contents);
    return contents;
  }

  free(extent: FileExtent): void {
    this.unsynced.delete(extent);
    if (extent[1] === 0 || !this.writable) return;
    const give = () => this.space.give(extent[0], extent[1]);
    if (this.file.afterHolds) this.file.afterHolds(give);
    else give();
  }

  /** Another writer may write extents meanwhile, which this does not cover. */
  async sync(): Promise<void> {
    const covered = [...this.unsynced];
    await synced(this.file);
    for (const extent of covered) this.unsynced.delete(extent);
  }

  /** Gives the free end of the file back to the host, if this session has written. */
  trim(): void {
    try {
      if (!this.root.claimed || this.file.size() <= this.space.end) return;
      this.root.claim();
      this.file.truncate(this.space.end);
    } catch {
      // The file is only longer than it need be.
    }
  }

  /** Brings both copies of the header up to date, so that either alone vouches for the whole log. */
  async close(): Promise<void> {
    try {
      if (this.root.claimed && this.root.header.confirmed > 0) {
        this.root.claim();
        await this.root.publish({});
      }
    } catch {
      // Every commit is durable without that.
    }
    return this.file.close();
  }

  private tryRead([offset, size, checksum]: FileExtent, target: Uint8Array): boolean {
    return size === 0 || (this.file.read(target, offset) === size && checksumOf(target) === checksum);
  }
}
