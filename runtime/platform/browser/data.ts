import { STANDARD_INPUT, STANDARD_OUTPUT } from '../../../ir/files.ts';
import type { ByteSource } from '../../../storage/external/files/byte-source.ts';
import { hasMagic } from '../../../storage/internal/file/header.ts';
import { type FolderEntry, filesAt, type ListFolder, NoFiles } from '../../external/paths/glob.ts';
import { blobOf, sourceOfBlob } from '../../external/registered.ts';
import { spooledFolder } from '../../external/writing/spooled-folder.ts';
import type { OutputFolder } from '../platform.ts';
import { type FileLocation, ioError, nameOf, placeOf } from './paths.ts';

function refuseStandardStreams(path: string): void {
  if ([STANDARD_INPUT, STANDARD_OUTPUT, '-'].includes(path)) throw new Error('a browser has no standard streams');
}

async function fileAt({ folder, name }: FileLocation): Promise<File> {
  return (await folder.getFileHandle(name)).getFile();
}

const isAbsence = (error: unknown): boolean => ['NotFoundError', 'TypeMismatchError'].includes(nameOf(error));

const list: ListFolder = async (path) => {
  try {
    const { folder } = await placeOf(`${path}*`, false);
    const entries: FolderEntry[] = [];
    for await (const [name, { kind }] of folder) entries.push({ name, isFolder: kind === 'directory' });
    return entries;
  } catch (error) {
    if (isAbsence(error)) return [];
    throw ioError('read', path, error);
  }
};

const sourceAt = async (path: string): Promise<ByteSource> =>
  sourceOfBlob(path, await fileAt(await placeOf(path, false)));

/** The file at a path, or else those in its folder or that it matches as a glob. */
export async function findFiles(path: string): Promise<ByteSource[]> {
  try {
    refuseStandardStreams(path);
    const file = await sourceAt(path).catch((error) => (isAbsence(error) ? undefined : Promise.reject(error)));
    const sources = file ? [file] : await Promise.all((await filesAt(path, list)).map(sourceAt));
    if (sources.length === 0) throw new NoFiles(path, 'no such file; see registerFile');
    return sources;
  } catch (error) {
    throw ioError('read', path, error);
  }
}

/** Each part is handed to the browser as it comes, which may keep it on disk. */
export async function spooled(name: string, chunks: AsyncIterable<Uint8Array>): Promise<ByteSource> {
  const parts: Blob[] = [];
  for await (const chunk of chunks) parts.push(blobOf(chunk));
  return sourceOfBlob(name, new Blob(parts));
}

async function refuseDatabase(file: File): Promise<void> {
  if (hasMagic(new Uint8Array(await file.slice(0, 64).arrayBuffer()))) throw new Error('it is a Sinter database');
}

/** Creates or replaces a file. It never replaces a database. The browser swaps the contents when the stream closes. */
export async function writeDataFile(path: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  try {
    refuseStandardStreams(path);
    const place = await placeOf(path, true);
    const old = await fileAt(place).catch((error) =>
      nameOf(error) === 'NotFoundError' ? null : Promise.reject(error),
    );
    if (old) await refuseDatabase(old);
    const stream = await (await place.folder.getFileHandle(place.name, { create: true })).createWritable();
    try {
      for await (const chunk of chunks) await stream.write(new Uint8Array(chunk));
      await stream.close();
    } catch (error) {
      await stream.abort();
      if (!old) await place.folder.removeEntry(place.name);
      throw error;
    }
  } catch (error) {
    throw ioError('write', path, error);
  }
}

async function removeDataFile(path: string): Promise<void> {
  try {
    const place = await placeOf(path, false);
    await refuseDatabase(await fileAt(place));
    await place.folder.removeEntry(place.name);
  } catch (error) {
    throw ioError('remove', path, error);
  }
}

export const outputFolder = async (path: string): Promise<OutputFolder> =>
  spooledFolder(path.replace(/[^/]$/, '$&/'), { list, write: writeDataFile, remove: removeDataFile }, spooled);
