import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives `use` a temporary folder, and removes it afterwards. */
export async function withScratch<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'sinter-bench-'));
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** Does some work with a temporary folder as the working directory, once `fill` has written its files there. */
export function amongFiles<T>(fill: (folder: string) => Promise<void>, work: () => Promise<T>): Promise<T> {
  return withScratch(async (folder) => {
    const home = process.cwd();
    await fill(folder);
    process.chdir(folder);
    return work().finally(() => process.chdir(home));
  });
}
