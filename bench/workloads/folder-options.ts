import type { Command } from 'commander';
import { UsageError } from '../../cli/failures.ts';

/** Where each workload's data lies. One that has no folder is left out. */
export interface Folders {
  readonly ssb?: string;
  readonly tpch?: string;
  readonly flights?: string;
}

/** Adds the options that give `Folders`. */
export function withFolderOptions(command: Command): Command {
  return command
    .option('--ssb <dir>', 'a folder of SSB at scale 1, as .tbl or .tbl.gz files')
    .option('--tpch <dir>', 'a folder of TPC-H at scale 1')
    .option('--flights <dir>', 'a folder with flights-3m.parquet, such as node_modules/vega-datasets/data')
    .hook('preAction', () => {
      const folders = command.options.filter(({ flags }) => flags.endsWith('<dir>'));
      const given = folders.filter((option) => command.getOptionValue(option.attributeName()) !== undefined);
      if (given.length === 0)
        throw new UsageError(`give at least one of ${folders.map(({ long }) => long).join(', ')}`);
    });
}
