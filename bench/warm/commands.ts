import type { Command } from 'commander';
import { parseCount } from '../../cli/arguments.ts';
import { modeOption, modesOf } from '../mode-option.ts';
import { WORKLOADS } from '../workloads/workloads.ts';
import { runWorkload } from './run.ts';

/** Adds a command for each workload, which times its queries in a warm process. */
export function addWorkloadCommands(program: Command): void {
  for (const workload of WORKLOADS) {
    program
      .command(workload.name)
      .description(`time ${workload.title} beside DuckDB, checking every answer`)
      .argument(
        '<dir>',
        'the folder of its data: .tbl or .tbl.gz files, or for flights node_modules/vega-datasets/data',
      )
      .option('--queries <names>', 'only these, separated by commas; q2.* picks a family', (names) => names.split(','))
      .option('--runs <n>', 'timed runs of each query', parseCount, 7)
      .addOption(modeOption())
      .action((folder, { queries, runs, mode }) =>
        runWorkload(workload, folder, { queries, runs, modes: modesOf(mode) }),
      );
  }
}
