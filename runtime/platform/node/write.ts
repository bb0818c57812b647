import fs, { type Stats } from 'node:fs';
import { access, constants, type FileHandle, open, readlink, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { promisify } from 'node:util';
import { SinterError } from '../../../ir/errors.ts';
import { STANDARD_OUTPUT } from '../../../ir/files.ts';
import { Misjudgement } from '../../../ir/sources/misjudgement.ts';
import type { Chunks } from '../../../storage/external/files/streams.ts';
import { hasMagic } from '../../../storage/internal/file/header.ts';
import { codeOf, ioError } from './errors.ts';
import { replaceFile } from './replace.ts';
import { writeStandardOutput } from './stdout.ts';

/** The name of an open descriptor: its process, unless that goes without saying, and its number. */
const DESCRIPTOR = /^\/(?:dev|proc\/(\d+)(?:\/task\/\d+)?)\/fd\/(\d+)$/;

const MAX_WAIT_MS = 50;

/**
 * Creates or replaces a file, or writes to a descriptor, a pipe or a device. It never writes to a database.
 * `throwIfCancelled` can end a wait for the reader of a pipe.
 */
export async function writeDataFile(path: string, chunks: Chunks, throwIfCancelled = (): void => {}): Promise<void> {
  try {
    if (path === STANDARD_OUTPUT || path === '-') return await print(chunks);
    const stats = await stat(path).catch((error) =>
      codeOf(error) === 'ENOENT' && !path.endsWith(sep) ? undefined : Promise.reject(error),
    );
    if (stats?.isFile() && (await isDatabase(path))) throw new Error('it is a Sinter database');
    const write = (descriptor: number) => writeAll(descriptor, irrevocable(chunks), throwIfCancelled);
    const target = await followLinks(path);
    const [, owner, number] = DESCRIPTOR.exec(target) ?? [];
    if (number && (!owner || owner === (await readlink('/proc/self')))) {
      return await (number === '1' ? print(chunks) : write(Number(number)));
    }
    if (stats && (number || !stats.isFile())) {
      const stream = await openStream(path, stats, throwIfCancelled);
      return await write(stream.fd).finally(() => stream.close());
    }
    if (stats) await access(target, constants.W_OK);
    await replaceFile(target, stats, (draft) => writeAll(draft, chunks, throwIfCancelled));
  } catch (error) {
    throw ioError('write', path, error);
  }
}

export async function isDatabase(path: string): Promise<boolean> {
  const file = await open(path).catch((error) =>
    // A descriptor may be open for writing to a file that cannot be read.
    codeOf(error) === 'EACCES' && DESCRIPTOR.test(path) ? undefined : Promise.reject(error),
  );
  try {
    return file !== undefined && hasMagic((await file.read({ buffer: new Uint8Array(64), position: 0 })).buffer);
  } finally {
    await file?.close();
  }
}

/** Where a path leads, even if nothing is there yet. It stops at a descriptor, whose file is not ours to replace. */
async function followLinks(path: string): Promise<string> {
  // Windows' devices and pipes lie in no folder.
  if (path.startsWith('\\\\.\\')) return path;
  const folder = await realpath(dirname(path));
  const place = join(folder, basename(path));
  const next = DESCRIPTOR.test(place) ? undefined : await readlink(place).catch(() => undefined);
  // `join` would resolve a `..` without regard to the links before it.
  return next === undefined ? place : followLinks(isAbsolute(next) ? next : folder + sep + next);
}

/** Opens without blocking, as nothing could cancel that. */
function openStream(path: string, stats: Stats, throwIfCancelled: () => void): Promise<FileHandle> {
  const { O_WRONLY, O_APPEND, O_NONBLOCK = 0 } = constants;
  const attempt = () => open(path, O_WRONLY | O_NONBLOCK | (stats.isFile() ? O_APPEND : 0));
  return stats.isFIFO() ? retrying('ENXIO', attempt, throwIfCancelled) : attempt();
}

/** Tries again for as long as the failure has a code that means "not yet". */
async function retrying<T>(code: string, attempt: () => Promise<T>, throwIfCancelled: () => void): Promise<T> {
  for (let wait = 1; ; wait = Math.min(2 * wait, MAX_WAIT_MS)) {
    try {
      return await attempt();
    } catch (error) {
      if (codeOf(error) !== code) throw error;
    }
    await setTimeout(wait);
    throwIfCancelled();
  }
}

async function writeAll(descriptor: number, chunks: Chunks, throwIfCancelled: () => void): Promise<void> {
  const write = promisify(fs.write);
  for await (const chunk of isatty(descriptor) ? harmless(chunks) : chunks) {
    for (let at = 0; at < chunk.length; ) {
      at += (await retrying('EAGAIN', () => write(descriptor, chunk.subarray(at)), throwIfCancelled)).bytesWritten;
    }
  }
}

/** The stream gets copies, since a host may have replaced it by one that keeps them. */
async function print(chunks: Chunks): Promise<void> {
  for await (const chunk of irrevocable(process.stdout.isTTY ? harmless(chunks) : chunks))
    await writeStandardOutput(new Uint8Array(chunk));
}

/** What a stream has taken cannot be taken back, so the statement must not be run again. */
async function* irrevocable(chunks: Chunks): AsyncIterable<Uint8Array> {
  try {
    yield* chunks;
  } catch (error) {
    throw error instanceof Misjudgement ? new SinterError(error.code, error.message) : error;
  }
}

/** A terminal gets only text, and no control characters. */
async function* harmless(chunks: Chunks): AsyncIterable<Uint8Array> {
  const decoder = new TextDecoder();
  for await (const chunk of chunks) {
    yield Buffer.from(decoder.decode(chunk, { stream: true }).replace(/[^\P{Cc}\n\t]/gu, '\ufffd'));
  }
}
