import { expected, invalidArgument, SinterError } from '../../ir/errors.ts';
import { publicName } from '../../ir/urls.ts';
import type { ByteSource } from '../../storage/external/files/byte-source.ts';
import type { DataFiles } from '../platform/platform.ts';
import { FolderIndex } from './paths/folder-index.ts';
import { filesAt, NoFiles } from './paths/glob.ts';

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
  return { name, size: blob.size, modified: 'lastModified' in blob ? Number(blob.lastModified) : undefined, read };
}

/** Bytes are copied, since the caller may change them once the call has returned. */
export function blobOf(contents: FileContents): Blob {
  if (contents instanceof Blob) return contents;
  if (contents instanceof ArrayBuffer) return new Blob([contents]);
  if (contents instanceof Uint8Array) return new Blob([new Uint8Array(contents)]);
  throw invalidArgument('the contents must be a File, a Blob, a Uint8Array or an ArrayBuffer');
}

/** The files that the caller has given names. */
export class RegisteredFiles {
  readonly #blobs = new Map<string, Blob>();

  add(name: string, blob: Blob): void {
    if (typeof name !== 'string' || name === '') throw invalidArgument("the file's name must be a string");
    this.#blobs.set(name, blob);
  }

  has(name: string): boolean {
    return this.#blobs.has(name);
  }

  remove(name: string): void {
    this.#blobs.delete(name);
  }

  /** These files in front of others. A glob or a folder takes them only if it finds none of the others. */
  before(others: DataFiles): DataFiles {
    return {
      ...others,
      find: async (path) =>
        this.#blobs.has(path) ? this.#sources([path]) : others.find(path).catch((error) => this.#matching(path, error)),
      write: async (path, ...rest) => {
        if (!this.#blobs.has(path)) return others.write(path, ...rest);
        throw new SinterError('IO_ERROR', `cannot write "${publicName(path)}": it is a registered file`);
      },
    };
  }

  #sources(names: readonly string[]): ByteSource[] {
    return names.map((name) => sourceOfBlob(publicName(name), expected(this.#blobs.get(name), 'registered file')));
  }

  async #matching(path: string, failure: unknown): Promise<ByteSource[]> {
    const index = new FolderIndex();
    for (const name of this.#blobs.keys()) index.add(name);
    const names = failure instanceof NoFiles ? await filesAt(path, index.list) : [];
    if (names.length === 0) throw failure;
    return this.#sources(names);
  }
}
