import type { Dirent } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { dirname, resolve, sep } from 'node:path';
import { type FolderEntry, filesWithin, glob, type ListFolder } from '../../external/paths/glob.ts';
import { codeOf, ioError } from './errors.ts';

/** Whether a failure says only that nothing is at a path. Windows has no names with wildcards. */
export const isAbsence = (error: unknown): boolean => ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes(codeOf(error));

/** Whether a link leads to one of the folders by which it was reached, so that a walk would go round for ever. */
async function leadsBack(link: string): Promise<boolean> {
  const target = await realpath(link);
  for (let path = resolve(link); path !== dirname(path); path = dirname(path))
    if ((await realpath(dirname(path))) === target) return true;
  return false;
}

/** Links are followed. One that leads nowhere counts as a file, which is an error only if it is wanted. */
async function entriesFor(folder: string, entry: Dirent): Promise<FolderEntry[]> {
  const path = folder + entry.name;
  const kind = entry.isSymbolicLink() ? await stat(path).catch(() => undefined) : entry;
  if (!kind || kind.isFile()) return [{ name: entry.name, isFolder: false }];
  if (!kind.isDirectory() || (kind !== entry && (await leadsBack(path)))) return [];
  return [{ name: entry.name, isFolder: true }];
}

const list: ListFolder = async (folder) => {
  try {
    const entries = await readdir(folder || '.', { withFileTypes: true });
    return (await Promise.all(entries.map((entry) => entriesFor(folder, entry)))).flat();
  } catch (error) {
    if (isAbsence(error)) return [];
    throw ioError('read', folder || '.', error);
  }
};

/** A path that names can be appended to. */
export const asFolder = (path: string): string => (path.endsWith('/') || path.endsWith(sep) ? path : `${path}/`);

/** The files that make a table of a folder. */
export const filesInFolder = (path: string): Promise<string[]> => filesWithin([asFolder(path)], list);

/** The files that a glob matches. The `?` with which Windows starts a long path is no wildcard. */
export function filesMatching(pattern: string): Promise<string[]> {
  const root = /^\/\/\?\//.exec(pattern)?.[0] ?? '';
  return glob(root, pattern.slice(root.length), list);
}
