import { existsSync } from 'node:fs';
import { mkdir, rename } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { withProgress } from '../../cli/terminal/progress.ts';
import { quoteText } from '../../frontend/sql/syntax/spelling.ts';
import { DuckDb } from '../duckdb.ts';

/** Lends a DuckDB that has all the machine's threads. */
export async function writeFiles<T>(write: (duckdb: DuckDb) => Promise<T>): Promise<T> {
  const duckdb = await DuckDb.open();
  try {
    await duckdb.exec('RESET threads');
    return await withProgress('Preparing the files', () => write(duckdb));
  } finally {
    await duckdb.close();
  }
}

/** Given pairs of a table or query and a path, writes the files that are missing. `prepare` makes the tables first. */
export async function keepFiles(
  files: readonly (readonly string[])[],
  prepare?: (duckdb: DuckDb, firstMissing: string) => Promise<unknown>,
): Promise<void> {
  const missing = files.filter(([, path]) => !existsSync(path));
  if (missing.length === 0) return;
  await writeFiles(async (duckdb) => {
    await prepare?.(duckdb, missing[0][1]);
    for (const [source, path] of missing) {
      // An interrupted run must not leave half a file for the next.
      const partial = join(dirname(path), `partial-${basename(path)}`);
      await mkdir(dirname(path), { recursive: true });
      await duckdb.exec(`COPY ${source} TO ${quoteText(partial)}`);
      await rename(partial, path);
    }
  });
}
