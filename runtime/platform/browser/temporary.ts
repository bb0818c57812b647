import type { RandomAccessFile } from '../../../storage/internal/file/random-access.ts';
import { openFile } from './file.ts';
import { placeOf } from './paths.ts';

const FOLDER = '.sinter-temporary';

/** A file this old has been locked if it is in use, and the browser then refuses to remove it. */
const STALE_MS = 60_000;

/** An empty file that is removed when it is closed. Those that a closed tab has left behind are removed now. */
export async function openTemporaryFile(): Promise<RandomAccessFile> {
  const file = await openFile(`${FOLDER}/${Date.now()}-${crypto.randomUUID()}`, true);
  const { folder, name } = await placeOf(file.name, false);
  const remove = (entry: string) => folder.removeEntry(entry).catch(() => {});
  for await (const entry of folder.keys()) {
    if (Number.parseInt(entry, 10) < Date.now() - STALE_MS) await remove(entry);
  }
  return { ...file, close: () => file.close().finally(() => remove(name)) };
}
