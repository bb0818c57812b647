import { join } from 'node:path';
import type { Command } from 'commander';
import { parseCount, parseSize } from '../../cli/arguments.ts';
import { UsageError } from '../../cli/failures.ts';
import { addMethodOptions, type MethodOptions, runWorkloads, type SuiteMaker } from '../headline/run.ts';
import { parquetSuite } from '../headline/suites.ts';
import { withScratch } from '../scratch.ts';
import { type FolderOptions, runFolder } from './folder.ts';
import { Hits } from './hits.ts';
import { groupingSuite, limitSuite, loadSuite, queriesSuite, writeSuite } from './suites.ts';

interface FilesOptions extends MethodOptions {
  readonly only?: readonly string[];
  readonly queries?: string;
  readonly tpch?: string;
  readonly weblog?: string;
  readonly weblogRows?: number;
}

/** Declares the commands that measure the built package on Parquet, CSV and JSON files. */
export function addDataFileCommands(program: Command): void {
  const command = (name: string) =>
    program
      .command(name)
      .argument('<dir>', 'a folder that keeps the generated files, in hits/ and tpch-parquet/')
      .option('--weblog <dir>', 'a folder whose generate.sql makes the table hits, if its file is missing');
  const files = command('files')
    .description('time querying, loading and writing data files in the default mode, beside DuckDB')
    .option('--only <rows>', 'only these rows of the table, separated by commas', (names) => names.split(','))
    .option('--queries <file>', "ClickBench's queries")
    .option('--tpch <dir>', 'a folder of TPC-H as .tbl or .tbl.gz files, if its Parquet files are missing')
    .option('--weblog-rows <n>', 'the rows of hits that are written as text (default: 1000000)', parseCount);
  addMethodOptions(files, 2).action(runFiles);
  command('folder')
    .description('query a large folder of Parquet files in little memory, at several sizes')
    .option('--sizes <sizes>', 'separated by commas', (sizes) => sizes.split(',').map(parseSize), [2.5e9, 5e9, 10e9])
    .option('--memory-limit <size>', "Sinter's limit", parseSize, 256e6)
    .option('--threads <n>', "Sinter's threads", parseCount, 2)
    .option('--copies', 'fill the folder with copies, and not with hard links')
    .action(async (kept: string, options: FolderOptions & Pick<FilesOptions, 'weblog'>) => {
      const file = await new Hits(kept, options.weblog).path('parquet');
      await withScratch((scratch) => runFolder(file, scratch, options));
    });
}

async function runFiles(kept: string, options: FilesOptions): Promise<void> {
  const { only, queries, tpch, weblog, weblogRows } = options;
  const hits = new Hits(kept, weblog, weblogRows);
  const rows: Record<string, [title: string, make: SuiteMaker]> = {
    tpch: ['TPC-H on Parquet files', () => parquetSuite(tpch, join(kept, 'tpch-parquet'))],
    clickbench: ["ClickBench's queries, synthetic Parquet file", () => queriesSuite(hits, queries)],
    'load-parquet': ['Loading Parquet into a database file', (scratch) => loadSuite(hits, 'parquet', 'query', scratch)],
    'load-csv': ['Loading CSV into a database file', (scratch) => loadSuite(hits, 'csv', 'query', scratch)],
    'copy-parquet': ['Loading Parquet by COPY', (scratch) => loadSuite(hits, 'parquet', 'copy', scratch)],
    'copy-csv': ['Loading CSV by COPY', (scratch) => loadSuite(hits, 'csv', 'copy', scratch)],
    'group-csv': ['A grouping on CSV', () => groupingSuite(hits, 'csv')],
    'group-jsonl': ['A grouping on JSON Lines', () => groupingSuite(hits, 'jsonl')],
    limit: ['LIMIT 5 on CSV', () => limitSuite(hits)],
    'write-parquet': ['Writing Parquet', (scratch) => writeSuite(hits, 'parquet', scratch)],
    'write-csv': ['Writing CSV', (scratch) => writeSuite(hits, 'csv', scratch)],
  };
  const names = Object.keys(rows);
  const unknown = only?.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new UsageError(`there is no row "${unknown}"; the rows are ${names.join(', ')}`);
  const chosen = only ?? names.filter((name) => !name.startsWith('copy-') && (queries || name !== 'clickbench'));
  await runWorkloads(new Map(chosen.map((name) => rows[name])), options);
}
