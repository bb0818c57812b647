import fs from 'node:fs';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { FolderPiece, Move, OutputFolder } from '../platform.ts';
import { codeOf, ioError } from './errors.ts';
import { syncFolder } from './file.ts';
import { asFolder } from './folders.ts';
import { removeAtExit } from './leftovers.ts';
import { isDatabase } from './write.ts';

/** The hidden folder of a write that is under way, or was killed. */
const DRAFTS = /^\.sinter-[\da-f-]{36}$/;

/** The file system can commit files together if they are synced together. */
const PATHS_AT_ONCE = 16;

/** Links are not followed, so nothing outside the folder is ever taken for one of its files. */
async function filesBelow(root: string, within: string): Promise<string[]> {
  const found: string[][] = [];
  for (const entry of await readdir(root + within, { withFileTypes: true })) {
    if (!entry.isDirectory()) found.push([within + entry.name]);
    else if (!DRAFTS.test(entry.name)) found.push(await filesBelow(root, `${within}${entry.name}/`));
  }
  return found.flat();
}

function createDraft(folder: string, file: string): number {
  fs.mkdirSync(dirname(folder + file), { recursive: true });
  if (fs.existsSync(folder + file)) throw new Error(`the file system takes "${file}" for another partition`);
  return fs.openSync(folder + file, 'ax');
}

/**
 * Writes files into an empty folder, with one open at a time, and returns their names. The calls block, since there can
 * be thousands of small files, for which a trip to another thread costs more than the call.
 */
async function draft(folder: string, pieces: AsyncIterable<FolderPiece>): Promise<string[]> {
  const begun = new Set<string>();
  for await (const { file, chunks } of pieces) {
    const descriptor = begun.has(file) ? fs.openSync(folder + file, 'a') : createDraft(folder, file);
    begun.add(file);
    try {
      for await (const chunk of chunks) fs.writeFileSync(descriptor, chunk);
    } finally {
      fs.closeSync(descriptor);
    }
  }
  return [...begun];
}

async function syncFile(path: string): Promise<void> {
  const descriptor = fs.openSync(path, 'r+');
  await promisify(fs.fsync)(descriptor).finally(() => fs.closeSync(descriptor));
}

/** Does something for each of some paths, a few at once, with a turn of the event loop in between. */
async function inRounds(paths: readonly string[], act: (path: string) => Promise<void> | void): Promise<void> {
  for (let at = 0; at < paths.length; at += PATHS_AT_ONCE) {
    await Promise.all(paths.slice(at, at + PATHS_AT_ONCE).map(async (path) => act(path)));
    await setImmediate();
  }
}

/** Some moves could be neither finished nor undone. */
class StuckMoves extends Error {}

/** Moves all or none. It never yields, so no signal that is listened for can end the process half way. */
function moveAll(moves: readonly Move[]): void {
  let done = 0;
  try {
    for (const [from, to] of moves) {
      fs.mkdirSync(dirname(to), { recursive: true });
      fs.renameSync(from, to);
      done++;
    }
  } catch (error) {
    for (const [from, to] of moves.slice(0, done).reverse()) {
      try {
        fs.renameSync(to, from);
      } catch (cause) {
        throw new StuckMoves(`"${to}" cannot be moved back; the old files are kept in a folder named .sinter-…`, {
          cause,
        });
      }
    }
    throw error;
  }
}

/** The folders that lead to some files, each before the one that holds it. */
function foldersOf(files: readonly string[]): string[] {
  const folders = new Set<string>();
  for (const file of files) for (let path = dirname(file); path !== '.'; path = dirname(path)) folders.add(path);
  return [...folders].sort().reverse();
}

function removeIfEmpty(folder: string): void {
  try {
    fs.rmdirSync(folder);
  } catch {
    // It holds something.
  }
}

/** Those of some files that are there. Two names count once if the file system takes them for the same. */
async function replaceable(root: string, files: readonly string[]): Promise<string[]> {
  const found = new Map<string, string>();
  for (const file of new Set(files)) {
    const stats = fs.lstatSync(root + file, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new Error(`"${file}" is a directory`);
    if (stats?.isFile() && (await isDatabase(root + file))) throw new Error(`"${file}" is a Sinter database`);
    if (stats) found.set(`${stats.ino} ${file.toLowerCase()}`, file);
  }
  return [...found.values()];
}

/** The new files are drafted in a hidden folder within. The old ones then move into that, and the new ones out of it. */
async function adopt(
  root: string,
  ...[hidden, draft, outdated, throwIfCancelled]: Parameters<Required<OutputFolder>['adopt']>
) {
  const isNew = (await mkdir(root, { recursive: true })) !== undefined;
  const drafts = root + hidden;
  const forget = removeAtExit(drafts);
  const discard = () => rm(drafts, { recursive: true, force: true, maxRetries: 3 });
  try {
    const moves = await draft();
    const files = moves.map(([, file]) => file);
    const leaving = await replaceable(root, [...outdated, ...files]);
    throwIfCancelled();
    moveAll([
      ...leaving.map((file): Move => [root + file, `${drafts}old/${file}`]),
      ...moves.map(([from, to]): Move => [drafts + from, root + to]),
    ]);
    for (const folder of foldersOf(outdated)) removeIfEmpty(root + folder);
    await inRounds([...foldersOf(files), ''], (folder) => syncFolder(root + folder));
    await discard();
  } catch (error) {
    if (!(error instanceof StuckMoves)) await discard();
    if (isNew) removeIfEmpty(root);
    throw error;
  } finally {
    forget();
  }
}

function write(root: string, ...[pieces, outdated, throwIfCancelled]: Parameters<OutputFolder['write']>) {
  const hidden = `.sinter-${crypto.randomUUID()}/`;
  const drafted = async () => {
    const files = await draft(`${root}${hidden}new/`, pieces);
    await inRounds(files, (file) => syncFile(`${root}${hidden}new/${file}`).then(throwIfCancelled));
    return files.map((file): Move => [`new/${file}`, file]);
  };
  return adopt(root, hidden, drafted, outdated, throwIfCancelled);
}

/** A folder whose files all change together, or not at all. */
export async function outputFolder(path: string): Promise<OutputFolder> {
  const root = asFolder(path);
  const fail = (error: unknown): never => {
    throw ioError('write', path, codeOf(error) === 'ENOTDIR' ? new Error('it is no folder') : error);
  };
  return {
    files: () =>
      filesBelow(root, '').catch((error) => (codeOf(error) === 'ENOENT' && !fs.existsSync(root) ? [] : fail(error))),
    write: (...args) => write(root, ...args).catch(fail),
    adopt: (...args) => adopt(root, ...args).catch(fail),
  };
}
