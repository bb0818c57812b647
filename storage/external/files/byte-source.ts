import { type Wait, waitFor } from '../../../ir/resumable.ts';

/** The bytes of a file, a Blob or an array. They can be read in any order, and more than once. */
export interface ByteSource {
  /** What messages call it. */
  readonly name: string;
  readonly size: number;
  /** When it was last written, in milliseconds since 1970. */
  readonly modified?: number;
  /** Gives fewer bytes only at the end. The caller may keep them. They may be put in `room`, if that is given. */
  read(offset: number, length: number, room?: Uint8Array): Promise<Uint8Array>;
  /** Fills `target` without waiting. Only a source whose reads are quick has this. */
  readonly readNow?: (offset: number, target: Uint8Array) => void;
  /** The same for two sources only if they have the same bytes. Without it, nothing about a source is cached. */
  readonly version?: string;
}

export function sourceOf(name: string, bytes: Uint8Array): ByteSource {
  return {
    name,
    size: bytes.length,
    read: async (offset, length) => bytes.subarray(offset, offset + length),
    readNow: (offset, target) => target.set(bytes.subarray(offset, offset + target.length)),
  };
}

/** Reads some parts of a source for resumable work, and waits only if it must. */
export function* readExtents(source: ByteSource, ...parts: readonly Extent[]): Generator<Wait, Uint8Array[]> {
  const { readNow, size } = source;
  if (!readNow)
    return yield* waitFor(Promise.all(parts.map(({ start, length }) => source.read(start, length))), () => {});
  return parts.map(({ start, length }) => {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, size - start)));
    readNow(start, bytes);
    return bytes;
  });
}

/** Where something lies in a file. */
export interface Extent {
  readonly start: number;
  readonly length: number;
}
