import { type Command, Option } from 'commander';
import { parseCount } from '../../cli/arguments.ts';
import { withFolderOptions } from '../workloads/folder-options.ts';
import { runOverview } from './run.ts';

const parseCounts = (text: string): number[] => [...new Set(text.split(',').map(parseCount))].sort((a, b) => a - b);

/** Adds the command that measures every workload, and writes the tables and the chart for the manual. */
export function addOverviewCommand(program: Command): void {
  withFolderOptions(program.command('all'))
    .description('time every workload beside native DuckDB and DuckDB-Wasm, and write the tables and a chart')
    .option('--ssb10 <dir>', 'a folder of SSB at scale 10')
    .addOption(new Option('--threads <counts>', 'separated by commas').argParser(parseCounts).default([1, 2], '1,2'))
    .option('--runs <n>', 'timed runs of each query; at most 3 for DuckDB-Wasm, writes and scale 10', parseCount, 5)
    .option('--no-wasm', 'leave out DuckDB-Wasm')
    .option('--out <folder>', 'where results.md and speed-up.svg go', 'dist/bench/results')
    .action(runOverview);
}
