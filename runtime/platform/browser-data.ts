import { STANDARD_INPUT, STANDARD_OUTPUT } from '../../ir/files.ts';
import type { ByteSource } from '../../storage/external/interchange/source.ts';
import { hasMagic } from '../../storage/internal/file/header.ts';
import { sourceOfBlob } from '../external/registered.ts';
import { type FileLocation, ioError, nameOf, placeOf } from './browser-paths.ts';

function refuseStandardStreams(path: string): void {
  if ([STANDARD_INPUT, STANDARD_OUTPUT, '-'].includes(path)) throw new Error('a browser has no standard streams');
}

async function fileAt({ folder, name }: FileLocation): Promise<File> {
  return (await folder.getFileHandle(name)).getFile();
}

/** The file at a path. */
export async function findFiles(path: string): Promise<ByteSource[]> {
  try {
    refuseStandardStreams(path);
    return [sourceOfBlob(path, await fileAt(await placeOf(path, false)))];
  } catch (error) {
    if (nameOf(error) !== 'NotFoundError') throw ioError('read', path, error);
    const hint = /[*?[{]/.test(path) ? 'a browser matches no globs, so list the files' : 'see registerFile';
    throw ioError('read', path, `no such file; ${hint}`);
  }
}

/** Creates or replaces a file. It never replaces a database. The browser swaps the contents when the stream closes. */
export async function writeDataFile(path: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  try {
    refuseStandardStreams(path);
    const place = await placeOf(path, true);
    const old = await fileAt(place).catch((error) =>
      nameOf(error) === 'NotFoundError' ? null : Promise.reject(error),
    );
    if (old && hasMagic(new Uint8Array(await old.slice(0, 64).arrayBuffer()))) {
      throw new Error('it is a Sinter database');
    }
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
