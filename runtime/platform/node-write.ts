import { randomUUID } from 'node:crypto';
import { access, constants, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { SinterError } from '../../ir/errors.ts';
import { STANDARD_OUTPUT } from '../../ir/files.ts';
import { hasMagic } from '../../storage/file/header.ts';
import { ioError } from './node-errors.ts';

async function isDatabase(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    return hasMagic((await file.read({ buffer: new Uint8Array(64) })).buffer);
  } finally {
    await file.close();
  }
}

/** Writes beside the file and then takes its place, so that a failure leaves the old contents. */
async function replace(path: string, chunks: AsyncIterable<Uint8Array>, mode: number | undefined): Promise<void> {
  const temporary = `${path}.${randomUUID().slice(0, 8)}.tmp`;
  const file = await open(temporary, 'wx', mode);
  try {
    await writeFile(file, chunks)
      .then(() => file.datasync())
      .finally(() => file.close());
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

/** A terminal gets only text, and no control characters. */
async function print(chunks: AsyncIterable<Uint8Array>): Promise<void> {
  const { stdout } = process;
  const decoder = new TextDecoder();
  const harmless = (chunk: Uint8Array) => decoder.decode(chunk, { stream: true }).replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
  for await (const chunk of chunks) {
    await new Promise((resolve, reject) =>
      stdout.write(stdout.isTTY ? harmless(chunk) : chunk, (error) => (error ? reject(error) : resolve(null))),
    );
  }
}

/** Creates or replaces a file. It never replaces a database. */
export async function writeDataFile(path: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  try {
    if (path === STANDARD_OUTPUT || path === '-') return await print(chunks);
    const stats = await stat(path).catch(() => undefined);
    if (!stats) return await replace(path, chunks, undefined);
    if (!stats.isFile()) return await writeFile(path, chunks);
    if (await isDatabase(path)) throw new Error('it is a Sinter database');
    await access(path, constants.W_OK);
    await replace(await realpath(path), chunks, stats.mode);
  } catch (error) {
    throw error instanceof SinterError ? error : ioError('write', path, error);
  }
}
