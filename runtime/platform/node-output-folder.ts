import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { mkdir, open, readdir, rm, writeFile } from 'node:fs/promises';
import { dirname, sep } from 'node:path';
import { SinterError } from '../../ir/errors.ts';
import { codeOf, ioError } from './node-errors.ts';
import { syncFolder } from './node-file.ts';
import { removeAtExit } from './node-leftovers.ts';
import { isDatabase } from './node-write.ts';
import type { FolderPiece, OutputFolder } from './platform.ts';

type Move = readonly [from: string, to: string];

/** The hidden folder of a write that is under way, or was killed. */
const DRAFTS = /^\.sinter-[\da-f-]{36}$/;

/** So many files are synced at once, which lets the file system commit them together. */
const SYNCS_AT_ONCE = 16;

/** Links are not followed, so nothing outside the folder is ever taken for one of its files. */
async function filesBelow(root: string, within: string): Promise<string[]> {
  const found: string[][] = [];
  for (const entry of await readdir(root + within, { withFileTypes: true })) {
    if (!entry.isDirectory()) found.push([within + entry.name]);
    else if (!DRAFTS.test(entry.name)) found.push(await filesBelow(root, `${within}${entry.name}/`));
  }
  return found.flat();
}

/** Writes files into an empty folder, with one open at a time, and returns their names. */
async function draft(folder: string, pieces: AsyncIterable<FolderPiece>, check: () => void): Promise<string[]> {
  const begun = new Set<string>();
  for await (const { file, chunks } of pieces) {
    check();
    if (!begun.has(file)) await mkdir(dirname(folder + file), { recursive: true });
    await writeFile(folder + file, chunks, { flag: begun.has(file) ? 'a' : 'ax' }).catch((error) => {
      throw codeOf(error) === 'EEXIST' ? new Error(`the file system takes "${file}" for another partition`) : error;
    });
    begun.add(file);
  }
  const files = [...begun];
  const sync = (file: string) => open(folder + file, 'r+').then((each) => each.sync().finally(() => each.close()));
  for (let at = 0; at < files.length; at += SYNCS_AT_ONCE) {
    await Promise.all(files.slice(at, at + SYNCS_AT_ONCE).map(sync));
    check();
  }
  return files;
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
  for (const file of files) {
    const stats = fs.lstatSync(root + file, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new Error(`"${file}" is a directory`);
    if (stats?.isFile() && (await isDatabase(root + file))) throw new Error(`"${file}" is a Sinter database`);
    if (stats) found.set(`${stats.ino} ${file.toLowerCase()}`, file);
  }
  return [...found.values()];
}

/** The new files are drafted in a hidden folder within. The old ones then move into that, and the new ones out of it. */
async function write(root: string, ...[pieces, outdated, throwIfCancelled]: Parameters<OutputFolder['write']>) {
  const isNew = (await mkdir(root, { recursive: true })) !== undefined;
  const drafts = `${root}.sinter-${randomUUID()}/`;
  const forget = removeAtExit(drafts);
  const discard = () => rm(drafts, { recursive: true, force: true });
  try {
    const files = await draft(`${drafts}new/`, pieces, throwIfCancelled);
    const leaving = await replaceable(root, [...outdated, ...files]);
    throwIfCancelled();
    moveAll([
      ...leaving.map((file): Move => [root + file, `${drafts}old/${file}`]),
      ...files.map((file): Move => [`${drafts}new/${file}`, root + file]),
    ]);
    for (const folder of foldersOf(outdated)) removeIfEmpty(root + folder);
    for (const folder of [...foldersOf(files), '']) syncFolder(root + folder);
    await discard();
  } catch (error) {
    if (!(error instanceof StuckMoves)) await discard();
    if (isNew) removeIfEmpty(root);
    throw error;
  } finally {
    forget();
  }
}

/** A folder whose files all change together, or not at all. */
export async function outputFolder(path: string): Promise<OutputFolder> {
  const root = path.endsWith('/') || path.endsWith(sep) ? path : `${path}/`;
  const fail = (error: unknown): never => {
    if (error instanceof SinterError) throw error;
    throw ioError('write', path, codeOf(error) === 'ENOTDIR' ? new Error('it is no folder') : error);
  };
  return {
    files: () =>
      filesBelow(root, '').catch((error) => (codeOf(error) === 'ENOENT' && !fs.existsSync(root) ? [] : fail(error))),
    write: (...args) => write(root, ...args).catch(fail),
  };
}
