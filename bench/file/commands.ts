import type { Command } from 'commander';
import { parseSize } from '../../cli/arguments.ts';
import { withScratch } from '../scratch.ts';
import { runLarge } from './large.ts';
import { runSpill } from './spill.ts';
import { runFile } from './ssb.ts';
import { runSteady } from './steady.ts';

/** Declares the commands that measure database files. Their files lie in the temporary folder while they run. */
export function addFileCommands(program: Command): void {
  const command = (name: string) => program.command(name).option('--memory-limit <size>', "Sinter's limit", parseSize);
  command('file')
    .description('load SSB into a database file beside DuckDB, open it, and check every answer')
    .argument('<dir>', "a folder of the reference generator's .tbl or .tbl.gz files")
    .action((folder, { memoryLimit }) => withScratch((scratch) => runFile(folder, scratch, memoryLimit)));
  command('spill')
    .description('run TPC-H from a database file, show what each query spills, and check every answer')
    .argument('<dir>', "a folder of the reference generator's .tbl or .tbl.gz files")
    .action((folder, { memoryLimit }) => withScratch((scratch) => runSpill(folder, scratch, memoryLimit)));
  command('steady')
    .description('run 10,000 mixed statements on one database file, and show its memory')
    .action(({ memoryLimit }) => withScratch((scratch) => runSteady(scratch, memoryLimit)));
  command('large')
    .description('write a database file of more than 4 GiB, and check every row')
    .action(({ memoryLimit }) => withScratch((scratch) => runLarge(scratch, memoryLimit)));
}
