import type { FolderEntry } from './glob.ts';

/** The folders that some paths imply, for a store that has none of its own. */
export class FolderIndex {
  readonly #folders = new Map<string, Map<string, FolderEntry>>();

  /** The path of a folder ends in `/`. */
  add(path: string): void {
    let folder = '';
    for (const part of path.match(/[^/]*\/|[^/]+/g) ?? []) {
      const entries = this.#folders.get(folder) ?? new Map<string, FolderEntry>();
      const isFolder = part.endsWith('/');
      this.#folders.set(folder, entries.set(part, { name: isFolder ? part.slice(0, -1) : part, isFolder }));
      folder += part;
    }
  }

  readonly list = async (folder: string): Promise<FolderEntry[]> => [...(this.#folders.get(folder)?.values() ?? [])];
}
