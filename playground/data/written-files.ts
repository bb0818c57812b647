import { zipSync } from 'fflate';

// `COPY … TO` writes to the origin's private file system, which only the page can see into.

export const DATABASE_FILE = 'playground.sinter';

async function folderAndName(path: string): Promise<[FileSystemDirectoryHandle, string]> {
  const names = path.split('/').filter((name) => name !== '' && name !== '.');
  let folder = await navigator.storage.getDirectory();
  for (const name of names.slice(0, -1)) folder = await folder.getDirectoryHandle(name);
  return [folder, names.at(-1) ?? ''];
}

/** The names of the files and folders that scripts have written. */
export async function listWritten(): Promise<string[]> {
  const names: string[] = [];
  const root = await navigator.storage?.getDirectory().catch(() => undefined);
  for await (const name of root?.keys() ?? []) names.push(name);
  return names.filter((name) => !name.startsWith('.') && !name.startsWith(DATABASE_FILE)).sort();
}

/** A copy of a file, which outlasts it, or a zip archive of a folder. */
export async function readWritten(path: string): Promise<File> {
  const [parent, name] = await folderAndName(path);
  const folder = await parent.getDirectoryHandle(name).catch(() => undefined);
  if (folder)
    return new File([zipSync(Object.fromEntries(await filesIn(folder)), { level: 0 }).slice()], `${name}.zip`);
  const file = await (await parent.getFileHandle(name)).getFile();
  return new File([await new Response(file.stream()).blob()], name);
}

async function filesIn(folder: FileSystemDirectoryHandle, prefix = ''): Promise<[string, Uint8Array][]> {
  const files: [string, Uint8Array][] = [];
  const path = `${prefix}${folder.name}/`;
  for await (const entry of folder.values()) {
    if (entry instanceof FileSystemDirectoryHandle) files.push(...(await filesIn(entry, path)));
    else if (entry instanceof FileSystemFileHandle)
      files.push([path + entry.name, new Uint8Array(await (await entry.getFile()).arrayBuffer())]);
  }
  return files;
}

export async function removeWritten(path: string): Promise<void> {
  const [folder, name] = await folderAndName(path);
  await folder.removeEntry(name, { recursive: true });
}
