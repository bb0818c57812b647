import { invalidArgument, SinterError } from '../../ir/errors.ts';
import type { ByteSource } from '../../storage/external/interchange/source.ts';
import type { DataFiles } from '../platform/platform.ts';

/** What `Database.registerFile` takes. A `File` is a `Blob`. */
export type FileContents = Blob | Uint8Array | ArrayBuffer;

/** A Blob is read a piece at a time, so it may be larger than memory. */
export function sourceOfBlob(name: string, blob: Blob): ByteSource {
  const read = async (offset: number, length: number): Promise<Uint8Array> => {
    try {
      return new Uint8Array(await blob.slice(offset, offset + length).arrayBuffer());
    } catch (cause) {
      throw new SinterError('IO_ERROR', `cannot read "${name}": it has changed or gone since it was chosen`, { cause });
    }
  };
  return { name, size: blob.size, read };
}

/** Bytes are copied, since the caller may change them once the call has returned. */
export function blobOf(contents: FileContents): Blob {
  if (contents instanceof Blob) return contents;
  if (contents instanceof ArrayBuffer) return new Blob([contents]);
  if (contents instanceof Uint8Array) return new Blob([new Uint8Array(contents)]);
  throw invalidArgument('the contents must be a File, a Blob, a Uint8Array or an ArrayBuffer');
}

/** The host's files, and in front of them those that the caller has given names. */
export class RegisteredFiles implements DataFiles {
  readonly #host: DataFiles;
  readonly #blobs = new Map<string, Blob>();

  constructor(host: DataFiles) {
    this.#host = host;
  }

  add(name: string, blob: Blob): void {
    if (typeof name !== 'string' || name === '') throw invalidArgument("the file's name must be a string");
    this.#blobs.set(name, blob);
  }

  remove(name: string): void {
    this.#blobs.delete(name);
  }

  async find(pattern: string): Promise<ByteSource[]> {
    const blob = this.#blobs.get(pattern);
    return blob ? [sourceOfBlob(pattern, blob)] : this.#host.find(pattern);
  }

  async write(path: string, chunks: AsyncIterable<Uint8Array>, throwIfCancelled: () => void): Promise<void> {
    if (this.#blobs.has(path)) throw new SinterError('IO_ERROR', `cannot write "${path}": it is a registered file`);
    return this.#host.write(path, chunks, throwIfCancelled);
  }
}
