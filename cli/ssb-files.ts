import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { removeAtExit } from '../runtime/platform/node/leftovers.ts';
import { generateSsb, type TblChunk } from '../ssb/generate.ts';
import { withProgress } from './terminal/progress.ts';

/** Writes the SSB tables as `.tbl` files. A file gets its name only when complete, so a cut one is never loaded. */
export async function writeSsbFiles(folder: string, scale: number, seed?: number): Promise<void> {
  await mkdir(folder, { recursive: true });
  for (const [table, chunks] of generateSsb(scale, seed)) {
    const path = join(folder, `${table}.tbl`);
    const partial = `${path}.partial`;
    const forget = removeAtExit(partial);
    try {
      await withProgress(`Generating ${table}`, (report) => writeFile(partial, bytesOf(chunks, report)));
      await rename(partial, path);
    } finally {
      await rm(partial, { force: true });
      forget();
    }
  }
}

function* bytesOf(chunks: Iterable<TblChunk>, report: (done: number) => void): Iterable<Uint8Array> {
  for (const { bytes, progress } of chunks) {
    yield bytes;
    report(progress);
  }
}

/** Generates the SSB tables in a temporary folder that lasts as long as `use`, even if the process is interrupted. */
export async function withSsbFiles(scale: number, use: (folder: string) => Promise<void>): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'sinter-ssb-'));
  const forget = removeAtExit(folder);
  try {
    await writeSsbFiles(folder, scale);
    await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
    forget();
  }
}
