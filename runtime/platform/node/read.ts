import { closeSync, createReadStream, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { type FileHandle, open, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { STANDARD_INPUT } from '../../../ir/files.ts';
import type { ByteSource } from '../../../storage/external/files/byte-source.ts';
import { NoFiles } from '../../external/paths/glob.ts';
import { hasWildcards } from '../../external/paths/wildcards.ts';
import { ioError } from './errors.ts';
import { filesInFolder, filesMatching, isAbsence } from './folders.ts';

/**
 * Reads at once, because each step of an asynchronous read would wait for the thread that is parsing. The caller still
 * gives the event loop a turn, so that a load can be cancelled.
 */
function readRange(descriptor: number, offset: number, length: number, room?: Uint8Array): Uint8Array {
  const bytes = room?.subarray(0, Math.max(0, length)) ?? new Uint8Array(Math.max(0, length));
  for (let filled = 0; filled < length; ) {
    const bytesRead = readSync(descriptor, bytes, filled, length - filled, offset + filled);
    if (bytesRead === 0) throw new Error('it ends too early');
    filled += bytesRead;
  }
  return bytes;
}

/** A file system's times move in steps. A file that was written less than a step ago may change and keep its time. */
const CLOCK_TICK_MS = 2000;

/** The file is opened for each read, so that a glob may match more files than can be open at once. */
function fileSource(path: string, { size, dev, ino, mtimeMs, ctimeMs }: Stats): ByteSource {
  const readNow = (offset: number, length: number, room?: Uint8Array): Uint8Array => {
    let file: number | undefined;
    try {
      file = openSync(path, 'r');
      const now = fstatSync(file);
      // A log may grow meanwhile.
      if (now.ino !== ino || (now.size <= size && (now.size < size || now.mtimeMs !== mtimeMs)))
        throw new Error('it changed while it was being read');
      return readRange(file, offset, length, room);
    } catch (error) {
      throw ioError('read', path, error);
    } finally {
      if (file !== undefined) closeSync(file);
    }
  };
  return {
    name: path,
    size,
    modified: mtimeMs,
    read: (offset, length, room) => setImmediate().then(() => readNow(offset, Math.min(length, size - offset), room)),
    readNow: (offset, target) => void readNow(offset, target.length, target),
    version: Date.now() - ctimeMs > CLOCK_TICK_MS ? [dev, ino, size, mtimeMs, ctimeMs].join() : undefined,
  };
}

const failure = (path: string) => (error: unknown) => Promise.reject(ioError('read', path, error));

/** Closes the copy of a stream once no source refers to it. */
const spools = new FinalizationRegistry<FileHandle>((file) => file.close().catch(() => {}));

/** A pipe can be read only once, so it is copied to a temporary file that has no name. */
export async function spooled(name: string, stream: AsyncIterable<Uint8Array>): Promise<ByteSource> {
  const path = join(tmpdir(), `sinter-${crypto.randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  const read: ByteSource['read'] = (offset, length, room) =>
    setImmediate()
      .then(() => readRange(file.fd, offset, Math.min(length, size - offset), room))
      .catch(failure(name));
  spools.register(read, file);
  await rm(path);
  await writeFile(file, stream).catch((error) => file.close().then(() => Promise.reject(error)));
  const { size } = await file.stat();
  return { name, size, read };
}

let standardInput: Promise<ByteSource> | undefined;

async function sourceAt(path: string, stats: Stats): Promise<ByteSource> {
  if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error('it is a device');
  return stats.isFile() ? fileSource(path, stats) : spooled(path, createReadStream(path));
}

async function sourcesAt(pattern: string): Promise<ByteSource[]> {
  if (pattern === STANDARD_INPUT || pattern === '-') {
    if (process.stdin.isTTY) throw new Error('standard input is a terminal');
    standardInput ??= spooled('standard input', process.stdin);
    return [await standardInput];
  }
  const stats = await stat(pattern).catch((error) => (isAbsence(error) ? undefined : Promise.reject(error)));
  if (stats && !stats.isDirectory()) return [await sourceAt(pattern, stats)];
  const paths = stats ? await filesInFolder(pattern) : hasWildcards(pattern) ? await filesMatching(pattern) : [];
  if (stats && paths.length === 0) throw new NoFiles(pattern, 'it is a directory without data files');
  return Promise.all(paths.map((path) => stat(path).then((found) => sourceAt(path, found), failure(path))));
}

/**
 * The file at a path, or else those in its folder or that it matches as a glob. Outside Windows a backslash can be a
 * character, or escape a wildcard; it parts folders only if that finds nothing.
 */
export async function findFiles(pattern: string): Promise<ByteSource[]> {
  const slashed = pattern.replaceAll('\\', '/');
  for (const spelling of new Set(sep === '/' ? [pattern, slashed] : [slashed])) {
    const sources = await sourcesAt(spelling).catch(failure(pattern));
    if (sources.length > 0) return sources;
  }
  throw new NoFiles(pattern);
}
