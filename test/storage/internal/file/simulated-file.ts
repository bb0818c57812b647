import { SinterError } from '../../../../ir/errors.ts';
import type { RandomAccessFile } from '../../../../storage/internal/file/random-access.ts';

const SECTOR_BYTES = 512;

type Edit = (bytes: Uint8Array) => Uint8Array;

function resized(bytes: Uint8Array, size: number): Uint8Array {
  if (size <= bytes.length) return bytes.subarray(0, size);
  const longer = new Uint8Array(size);
  longer.set(bytes);
  return longer;
}

function put(source: Uint8Array, offset: number): Edit {
  return (bytes) => {
    const target = resized(bytes, Math.max(bytes.length, offset + source.length));
    target.set(source, offset);
    return target;
  };
}

/** A file in memory, whose writes, syncs and truncations can fail, and which knows what a power cut could leave. */
export class SimulatedFile implements RandomAccessFile {
  readonly name = 'simulated';
  readonly writable = true;
  /** What a reader sees now. */
  bytes: Uint8Array;
  /** How many changes have been tried. */
  changes = 0;
  /** Decides whether a change fails. A write that fails writes its first half. */
  fails: (change: number) => boolean = () => false;
  private synced: Uint8Array;
  private pending: (readonly [Uint8Array, number] | number)[] = [];

  constructor(bytes: Uint8Array = new Uint8Array()) {
    this.bytes = bytes.slice();
    this.synced = bytes.slice();
  }

  size(): number {
    return this.bytes.length;
  }

  read(target: Uint8Array, offset: number): number {
    const part = this.bytes.subarray(offset, offset + target.length);
    target.set(part);
    return part.length;
  }

  write(source: Uint8Array, offset: number): void {
    const failure = this.nextFailure();
    const part = source.slice(0, failure ? source.length >> 1 : undefined);
    this.bytes = put(part, offset)(this.bytes);
    this.pending.push([part, offset]);
    if (failure) throw failure;
  }

  sync(): void {
    this.beginSync()();
  }

  /** Returns what ends a sync, which covers only the writes before its start. */
  beginSync(): () => void {
    const [bytes, covered] = [this.bytes.slice(), new Set(this.pending)];
    return () => {
      const failure = this.nextFailure();
      if (failure) throw failure;
      this.synced = bytes;
      this.pending = this.pending.filter((change) => !covered.has(change));
    };
  }

  truncate(size: number): void {
    const failure = this.nextFailure();
    if (failure) throw failure;
    this.bytes = resized(this.bytes, size);
    this.pending.push(size);
  }

  async close(): Promise<void> {}

  /** The contents after a power cut, in which each sector that was written since the last sync may or may not survive. */
  afterPowerCut(survives: () => boolean): Uint8Array {
    let bytes: Uint8Array = this.synced.slice();
    for (const change of this.pending) {
      if (typeof change === 'number') {
        if (survives()) bytes = resized(bytes, change);
        continue;
      }
      const [source, offset] = change;
      if (survives()) bytes = put(source.subarray(0, 0), offset + source.length)(bytes);
      for (let at = 0, end = 0; at < source.length; at = end) {
        end = at + SECTOR_BYTES - ((offset + at) % SECTOR_BYTES);
        if (survives()) bytes = put(source.subarray(at, end), offset + at)(bytes);
      }
    }
    return bytes;
  }

  private nextFailure(): SinterError | undefined {
    return this.fails(this.changes++) ? new SinterError('IO_ERROR', 'the simulated disk failed') : undefined;
  }
}
