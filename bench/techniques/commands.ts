import { type Command, Option } from 'commander';
import { parseCount } from '../../cli/arguments.ts';
import { withFolderOptions } from '../workloads/folder-options.ts';
import { calibrateCosts } from './costs.ts';
import { compareDecoding } from './decoding.ts';
import { compareRuns, PARTS, runTechniques } from './run.ts';

/** Adds the commands that compare Sinter with itself under other settings. */
export function addTechniqueCommands(program: Command): void {
  withFolderOptions(program.command('techniques'))
    .description('switch each technique off in turn, and show what it is worth in time and memory')
    .option('--runs <n>', 'timed runs of each query', parseCount, 3)
    .addOption(new Option('--only <part>', 'just the settings for joins, or just loading and inserts').choices(PARTS))
    .action(runTechniques);
  program.command('runs').description('show what run execution is worth on generated tables').action(compareRuns);
  program
    .command('decoding')
    .description("compare the optimiser's choice of when to decode with decoding first, for each format")
    .argument('[formats...]', 'the formats to try, if not all')
    .option('--runs <n>', 'timed runs of each query', parseCount, 13)
    .action(compareDecoding);
  program
    .command('intermediates')
    .description('measure the constants by which the optimiser chooses the format of a store')
    .option('--rows <n>', 'rows in each store, which should be too many for the cache', parseCount, 2_000_000)
    .option('--runs <n>', 'timed runs of each query', parseCount, 5)
    .action(calibrateCosts);
}
