import { copyFile, link, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { withProgress } from '../../cli/terminal/progress.ts';
import { quoteText } from '../../frontend/sql/syntax/spelling.ts';
import { findDifference } from '../../ssb/answer.ts';
import { Contender, ownBuild } from '../headline/contender.ts';
import { writeFiles } from '../headline/input-files.ts';
import { countThreads, MACHINE, printTable, type TableRow } from '../report.ts';

export interface FolderOptions {
  readonly sizes: readonly number[];
  readonly memoryLimit: number;
  readonly threads: number;
  readonly copies?: boolean;
}

/** It reads most of a file's bytes, and its figures grow with the number of files. */
const grouping = (path: string, times: number) => `
  SELECT RegionID, ${times} * count(*), ${times} * sum(length(URL) + length(Referer) + length(Title))
  FROM ${quoteText(path)} GROUP BY RegionID ORDER BY RegionID`;

/** Queries a folder that holds one file over and over, at several sizes, each in a new process. Prints Markdown. */
export async function runFolder(file: string, folder: string, options: FolderOptions): Promise<void> {
  const { sizes, memoryLimit, threads, copies } = options;
  const { size: fileBytes } = await stat(file);
  const rows: TableRow[] = [];
  let files = 0;
  for (const size of sizes.toSorted((a, b) => a - b)) {
    for (; files * fileBytes < size; files++) {
      const path = join(folder, `${files}.parquet`);
      await (copies ? copyFile(file, path) : link(file, path).catch(() => copyFile(file, path)));
    }
    const expected = await writeFiles((duckdb) => duckdb.answer(grouping(file, files)));
    const sinter = await Contender.start(ownBuild(), threads, memoryLimit);
    const { answer, milliseconds, peakResidentBytes } = await withProgress(`Querying ${files} files`, () =>
      sinter.exec(grouping(join(folder, '*.parquet'), 1)),
    ).finally(() => sinter.close());
    const difference = findDifference(answer, expected, true);
    if (difference) throw new Error(`${files} files: ${difference}`);
    const [gigabytes, seconds] = [(files * fileBytes) / 1e9, milliseconds / 1000];
    rows.push([String(files), gigabytes, seconds, seconds / gigabytes, memoryLimit / 1e6, peakResidentBytes / 1e6]);
  }
  console.log(`${MACHINE}, ${countThreads(threads)}, the default mode.\n`);
  printTable(['Files', 'GB', 'Time, s', 's for each GB', 'memoryLimit, MB', 'Peak resident memory, MB'], rows);
  console.log("Every answer equals DuckDB's.");
}
