import type { FolderPiece, OutputFolder, Platform } from '../../platform/platform.ts';
import type { ListFolder } from '../paths/glob.ts';

/** A place where whole files can be written and removed, but neither appended to nor renamed. */
export interface FileStore {
  readonly list: ListFolder;
  write(path: string, chunks: AsyncIterable<Uint8Array>): Promise<void>;
  remove(path: string): Promise<void>;
}

type Extent = readonly [start: number, end: number];

const READ_BYTES = 1 << 22;

export async function filesBelow(root: string, within: string, list: ListFolder): Promise<string[]> {
  const found: string[][] = [];
  for (const { name, isFolder } of await list(root + within, { prefix: '', descends: true }))
    found.push(isFolder ? await filesBelow(root, `${within}${name}/`, list) : [within + name]);
  return found.flat();
}

/** Passes the pieces' bytes on, and notes where those of each file lie among them. */
async function* noting(pieces: AsyncIterable<FolderPiece>, extents: Map<string, Extent[]>): AsyncIterable<Uint8Array> {
  let end = 0;
  for await (const { file, chunks } of pieces) {
    const [start, own] = [end, extents.get(file) ?? []];
    for await (const chunk of chunks) {
      end += chunk.length;
      yield chunk;
    }
    own.push([start, end]);
    extents.set(file, own);
  }
}

/**
 * A folder in a store. All pieces wait in a temporary file until the last has come. Then the files with new names are
 * written, which a failure can still undo, then those that replace others, and only then is any removed. `root` is empty
 * or ends in `/`.
 */
export function spooledFolder(root: string, store: FileStore, spool: Platform['spool']): OutputFolder {
  const files = () => filesBelow(root, '', store.list);
  const write: OutputFolder['write'] = async (pieces, outdated, throwIfCancelled) => {
    const extents = new Map<string, Extent[]>();
    const spooled = await spool(root, noting(pieces, extents));
    async function* chunksOf(file: string): AsyncIterable<Uint8Array> {
      for (const [start, end] of extents.get(file) ?? [])
        for (let at = start; at < end; at += READ_BYTES) yield spooled.read(at, Math.min(READ_BYTES, end - at));
    }
    const old = new Set(await files());
    const added: string[] = [];
    try {
      for (const file of extents.keys()) {
        throwIfCancelled();
        if (old.has(file)) continue;
        added.push(file);
        await store.write(root + file, chunksOf(file));
      }
    } catch (error) {
      for (const file of added) await store.remove(root + file).catch(() => {});
      throw error;
    }
    for (const file of extents.keys()) if (old.has(file)) await store.write(root + file, chunksOf(file));
    for (const file of outdated) if (!extents.has(file)) await store.remove(root + file);
  };
  return { files, write };
}
