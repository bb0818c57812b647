import { SinterError } from '../../../ir/errors.ts';
import { alternativesOf, bracketMatcher, fixedStart, hasWildcards, plainMatcher } from './wildcards.ts';

export interface FolderEntry {
  readonly name: string;
  readonly isFolder: boolean;
}

/** What a walk is about to ask of a folder. It spares requests where each listing is one. */
export interface ListingHint {
  /** Names that do not start so may be left out. */
  readonly prefix: string;
  /** The folders within will be listed too. */
  readonly descends: boolean;
}

/** Lists a folder, whose path is empty or ends in `/`. One that is not there is empty; one that cannot be read throws. */
export type ListFolder = (folder: string, hint: ListingHint) => Promise<readonly FolderEntry[]>;

/** There is nothing at a path, or nothing matches it. */
export class NoFiles extends SinterError {
  constructor(path: string, reason = /[*?]/.test(path) ? 'no file matches' : 'no such file') {
    super('IO_ERROR', `cannot read "${path}": ${reason}`);
  }
}

/** What Spark, Hadoop and their kin leave beside the data. */
const MARKER = /^_(SUCCESS|(common_|spark_)?metadata|temporary|delta_log|(started|committed)_.*|logs)$|_\$folder\$$/s;

/** Delta Lake and Hudi keep the files of deleted rows beside the others. */
const TABLE_LOGS = ['_delta_log', '.hoodie'];

type Visibility = (name: string) => boolean;

const isMatchable: Visibility = (name) => !name.startsWith('.') && !MARKER.test(name);
const isPartOfTable: Visibility = (name) => isMatchable(name) && !/^_[^=]*$/.test(name);

interface Found extends FolderEntry {
  readonly path: string;
}

async function entriesOf(folders: readonly string[], list: ListFolder, hint: ListingHint): Promise<Found[]> {
  const listed = folders.map(async (folder) =>
    (await list(folder, hint)).map((entry) => ({ ...entry, path: folder + entry.name + (entry.isFolder ? '/' : '') })),
  );
  return (await Promise.all(listed)).flat();
}

const pathsOf = (entries: readonly Found[], wantsFolders: boolean): string[] =>
  entries.filter(({ isFolder }) => isFolder === wantsFolders).map(({ path }) => path);

/** All that lies within some folders, at any depth. */
async function descendants(folders: readonly string[], list: ListFolder, isVisible: Visibility): Promise<Found[]> {
  if (folders.length === 0) return [];
  const all = await entriesOf(folders, list, { prefix: '', descends: true });
  const log = isVisible === isPartOfTable && all.find(({ name }) => TABLE_LOGS.includes(name));
  if (log) {
    const reason = 'this log says which files still count, and is not understood; a glob reads them all';
    throw new SinterError('UNSUPPORTED', `cannot read the folder of "${log.path}" as a table: ${reason}`);
  }
  const entries = all.filter(({ name }) => isVisible(name));
  return entries.concat(await descendants(pathsOf(entries, true), list, isVisible));
}

/** The files that make a table of some folders, in the order of their paths. */
export const filesWithin = async (folders: readonly string[], list: ListFolder): Promise<string[]> =>
  pathsOf(await descendants(folders, list, isPartOfTable), false).sort();

/** Brackets are characters if any name has them so. A hidden name matches only a pattern that starts as it does. */
async function step(folders: readonly string[], pattern: string, isLast: boolean, list: ListFolder): Promise<string[]> {
  if (!isLast && !hasWildcards(pattern) && !pattern.includes('\\')) return folders.map((path) => `${path}${pattern}/`);
  if (!isLast && pattern === '**') return folders.concat(pathsOf(await descendants(folders, list, isMatchable), true));
  const entries = await entriesOf(folders, list, { prefix: fixedStart(pattern), descends: !isLast });
  const visible = entries.filter(({ name }) => isMatchable(name) || (/^[._]/.test(name) && name[0] === pattern[0]));
  const matching = (matcher: RegExp) =>
    pathsOf(
      visible.filter(({ name }) => matcher.test(name)),
      !isLast,
    );
  const plain = matching(plainMatcher(pattern));
  return plain.length > 0 ? plain : matching(bracketMatcher(pattern));
}

async function walk(root: string, pattern: string, list: ListFolder): Promise<string[]> {
  const names = pattern.replace(/(^|\/)\*\*$/, '$&/*').split('/');
  const last = names.pop();
  let folders = [root];
  for (const name of names) folders = await step(folders, name, false, list);
  return last ? step(folders, last, true, list) : filesWithin(folders, list);
}

/** The files that a glob matches below `root`, in the order of their paths. A last `/` takes folders as tables. */
export async function glob(root: string, pattern: string, list: ListFolder): Promise<string[]> {
  let paths = await walk(root, pattern, list);
  if (paths.length === 0)
    for (const other of alternativesOf(pattern))
      if (other !== pattern) paths = paths.concat(await walk(root, other, list));
  return [...new Set(paths)].sort();
}

/** The files in the folder at a path, or else those that it matches as a glob. */
export async function filesAt(path: string, list: ListFolder): Promise<string[]> {
  const within = /[*?]/.test(path) ? [] : await filesWithin([path.replace(/[^/]$/, '$&/')], list);
  return within.length === 0 && hasWildcards(path) ? glob('', path, list) : within;
}
